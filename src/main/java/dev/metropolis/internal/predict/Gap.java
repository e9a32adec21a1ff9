package dev.metropolis.internal.predict;

import java.util.Locale;

/** Why a row gets no prediction. */
enum Gap {
  UNKNOWN_GROUP("of an unknown group, which was not fitted"),
  NO_DRAWS("of a group that has no draws; see `fit_status`"),
  MISSING_PREDICTOR("with a predictor that is missing or not a finite number"),
  UNKNOWN_LEVEL("with a level of a factor that the fit never saw"),
  UNDEFINED("at which the model is undefined, or whose new level has no prior to be drawn from");

  private final String description;

  Gap(String description) {
    this.description = description;
  }

  String warning(long rows) {
    return String.format(
        Locale.ROOT, "No prediction for %,d %s %s.", rows, rows == 1 ? "row" : "rows", description);
  }
}
