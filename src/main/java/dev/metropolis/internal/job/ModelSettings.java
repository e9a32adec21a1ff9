package dev.metropolis.internal.job;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A model's text or a formula; neither where the model is the user's own code.
 *
 * @param priors by name or class, in any letter case
 * @param origin the job file that holds the text or formula, or empty
 */
public record ModelSettings(
    @Nullable String text,
    @Nullable String formula,
    String family,
    Map<String, String> priors,
    String origin)
    implements Serializable {

  static ModelSettings from(Settings settings) {
    Setting text = settings.get(Key.MODEL).orElse(null);
    Setting formula = settings.get(Key.FORMULA).orElse(null);
    if (text != null) {
      if (formula != null) {
        throw formula.error("and `model` are both set. Keep one.");
      }
      for (Key key : List.of(Key.FAMILY, Key.PRIORS)) {
        Setting stray = settings.get(key).orElse(null);
        if (stray != null) {
          throw stray.error("goes with `formula`. A `model` states its own distributions.");
        }
      }
    }
    Setting source = text != null ? text : formula;
    return new ModelSettings(
        text == null ? null : text.filledText(),
        formula == null ? null : formula.filledText(),
        settings
            .get(Key.FAMILY)
            .map(family -> family.filledText().strip().toLowerCase(Locale.ROOT))
            .orElse("gaussian"),
        settings.entries(Key.PRIORS),
        source == null ? "" : source.origin());
  }

  /** Leaves out the model's text, which is shown by itself. */
  void describe(Map<String, Object> values) {
    if (formula != null) {
      values.put(Key.FORMULA.path, formula);
      values.put(Key.FAMILY.path, family);
      priors.forEach((name, prior) -> values.put(Key.PRIORS.path + "." + name, prior));
    }
  }
}
