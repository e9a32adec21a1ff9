package dev.metropolis.internal.model.formula;

import java.util.List;

/** A formula as model text, and the factors whose levels that text spells out. */
public record Expansion(String text, List<Factor> factors) {}
