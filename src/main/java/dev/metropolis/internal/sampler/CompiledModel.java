package dev.metropolis.internal.sampler;

import dev.metropolis.internal.density.Evaluator;
import dev.metropolis.internal.density.plan.DensityPlan;
import dev.metropolis.internal.density.plan.Scale;
import dev.metropolis.internal.density.plan.Substitution;
import dev.metropolis.internal.model.Model;
import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** A model's evaluators, each made when first needed, and facts that hold for all its groups. */
final class CompiledModel {
  private final Model model;
  private final Map<Scale, Evaluator> evaluators = new EnumMap<>(Scale.class);
  private final boolean smooth;
  private final boolean hierarchical;

  CompiledModel(Model model) {
    this.model = model;
    smooth = !hasJumps(model);
    hierarchical = model.parameters().stream().anyMatch(Substitution::canBeNonCentred);
  }

  Evaluator evaluator(Scale scale) {
    return evaluators.computeIfAbsent(
        scale, each -> new Evaluator(DensityPlan.of(model, each, DensityPlan.Terms.ALL)));
  }

  boolean isSmooth() {
    return smooth;
  }

  boolean isHierarchical() {
    return hierarchical;
  }

  /** Whether a comparison that uses parameters does more than guard a distribution's domain. */
  private static boolean hasJumps(Model model) {
    Set<Node> seen = new HashSet<>();
    Deque<Node> pending = new ArrayDeque<>();
    model.terms().forEach(term -> pending.push(term.value()));
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (node.usesParameters() && seen.add(node)) {
        if (node.op().isLogical()) {
          return true;
        }
        boolean isGuard =
            node.op() == Op.IF && node.operand(2).isConstant(Double.NEGATIVE_INFINITY);
        node.operands().stream().skip(isGuard ? 1 : 0).forEach(pending::push);
      }
    }
    return false;
  }
}
