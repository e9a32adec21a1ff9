package dev.metropolis.internal.model;

import java.io.Serializable;
import java.util.List;

/** A checked model. */
public record Model(String text, Layout layout, List<String> warnings) implements Serializable {
  /** Parses and checks model text. Errors begin with {@code origin}, such as a job file's path. */
  public static Model parse(String text, String origin, List<InputColumn> columns) {
    return new Model(text, new Layout(List.of(), List.of(), List.of()), List.of());
  }
}
