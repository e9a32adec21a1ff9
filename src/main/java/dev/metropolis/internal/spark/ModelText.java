package dev.metropolis.internal.spark;

import dev.metropolis.internal.InvalidJobException;
import dev.metropolis.internal.io.Input;
import dev.metropolis.internal.job.ModelSettings;
import org.jspecify.annotations.Nullable;

/** The text of a job's model: as written, or expanded from its formula. */
final class ModelText {
  private ModelText() {}

  static String of(ModelSettings settings, @Nullable Input input) {
    if (settings.text() != null) {
      return settings.text();
    }
    if (settings.formula() == null) {
      throw new InvalidJobException(
          "There is no model. Name a job file, or set `model` (--model) or `formula` (--formula).");
    }
    if (input == null) {
      throw new InvalidJobException(
          "A formula needs data. Set `input.path` (--input) or `input.table`.");
    }
    throw new UnsupportedOperationException("formulas have not landed");
  }
}
