package dev.metropolis.internal.model;

import java.io.Serializable;

/** A column of the input, as far as a model cares. */
public record InputColumn(String name, Kind kind) implements Serializable {
  /** What a model may do with a column. */
  public enum Kind {
    /** Numbers and booleans: arithmetic, or an index. */
    NUMBER,
    /** Text, dates and other atoms: an index, or a comparison with text. */
    TEXT,
    /** Arrays, maps and structs: nothing. */
    OTHER
  }
}
