package dev.metropolis.internal.model;

import dev.metropolis.internal.model.distribution.Distribution;
import dev.metropolis.internal.model.graph.Node;
import java.util.List;

/**
 * A {@code ~} statement.
 *
 * @param written the outcome as the model spells it
 */
public record Sampled(
    String written, Node outcome, Distribution distribution, List<Node> arguments) {}
