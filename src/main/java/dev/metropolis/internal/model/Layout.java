package dev.metropolis.internal.model;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a model reads and what it records, known before any row is seen. Columns are spelt as in the
 * input, and one column may be read both as a number and as text.
 */
public record Layout(
    List<String> numberColumns, List<String> textColumns, List<Quantity> quantities)
    implements Serializable {

  /** A parameter or a definition; with an index column, one for each of that column's levels. */
  public record Quantity(String name, @Nullable String indexColumn, boolean parameter)
      implements Serializable {
    /** A hidden quantity is recorded for prediction alone, and appears in no table. */
    public boolean hidden() {
      return name.startsWith("_");
    }
  }
}
