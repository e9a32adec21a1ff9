package dev.metropolis.internal.model.formula;

import java.util.List;

/** A formula as model text, and what else a job needs to know of it. */
public record Expansion(String text, List<Factor> factors, List<String> warnings) {
  public Expansion with(List<String> warnings) {
    return new Expansion(text, factors, warnings);
  }
}
