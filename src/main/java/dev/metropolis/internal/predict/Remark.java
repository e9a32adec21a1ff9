package dev.metropolis.internal.predict;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What a user should know of a row: why it got no prediction, or that its level is new.
 *
 * @param column the column concerned, or empty
 */
record Remark(Kind kind, String column) implements Serializable {
  enum Kind {
    UNKNOWN_GROUP("No prediction for %s of an unknown group, which was not fitted."),
    NO_DRAWS("No prediction for %s of a group that has no draws; see `fit_status`."),
    MISSING_PREDICTOR("No prediction for %s whose `%s` is missing or not a finite number."),
    UNKNOWN_LEVEL("No prediction for %s with a level of `%s` that the fit never saw."),
    UNDEFINED(
        "No prediction for %s at which the model is undefined, or whose new level has no prior to be drawn from."),
    NEW_LEVEL(
        "For %s with a level of `%s` that is new to its group, the effect is drawn from its prior.");

    private final String pattern;

    Kind(String pattern) {
      this.pattern = pattern;
    }
  }

  /** A sentence for each remark, given its count of rows. */
  static List<String> warnings(Map<Remark, Long> counts) {
    return counts.entrySet().stream()
        .sorted(
            Map.Entry.comparingByKey(
                Comparator.comparing(Remark::kind).thenComparing(Remark::column)))
        .map(count -> count.getKey().warning(count.getValue()))
        .toList();
  }

  private String warning(long rows) {
    String counted = String.format(Locale.ROOT, "%,d %s", rows, rows == 1 ? "row" : "rows");
    return kind.pattern.formatted(counted, column);
  }
}
