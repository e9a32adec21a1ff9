package dev.metropolis.internal.density.plan;

import dev.metropolis.internal.model.Model;
import dev.metropolis.internal.model.Parameter;
import dev.metropolis.internal.model.Sampled;
import dev.metropolis.internal.model.graph.Graph;
import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The parameters that can be sampled in their other form (Papaspiliopoulos, Roberts and Skold,
 * 2007). Either way it is a change of variables with its Jacobian, so the posterior is the same.
 *
 * @param centred those whose prior has an unknown scale, with that prior's location and scale
 * @param nonCentred those that are indexed and multiplied by a positive parameter, with that one
 */
public record Hierarchy(Map<Node, List<Node>> centred, Map<Node, Node> nonCentred) {
  /** Families whose last two arguments are a location and a scale, on the unconstrained line. */
  private static final Set<String> LOCATION_SCALE =
      Set.of("normal", "student_t", "cauchy", "double_exponential", "logistic", "lognormal");

  public static Hierarchy of(Model model) {
    Map<Node, List<Node>> centred = new HashMap<>();
    for (Parameter parameter : model.parameters()) {
      Sampled prior = parameter.prior();
      if (prior != null
          && LOCATION_SCALE.contains(prior.distribution().name())
          && prior
              .distribution()
              .bounds(prior.arguments())
              .equals(List.of(parameter.lower(), parameter.upper()))) {
        List<Node> last =
            prior.arguments().subList(prior.arguments().size() - 2, prior.arguments().size());
        if (last.get(1).usesParameters()) {
          centred.put(parameter.node(), last);
        }
      }
    }
    Map<Node, Node> nonCentred = new HashMap<>();
    for (Node node :
        Graph.reachable(
            model.terms().stream().map(Model.Term::value).toList(), Node::usesParameters)) {
      for (int side = 0; side < 2 && node.op() == Op.MULTIPLY; side++) {
        if (isScaledEffect(model, node.operand(side), node.operand(1 - side))) {
          nonCentred.putIfAbsent(node.operand(side), node.operand(1 - side));
        }
      }
    }
    return new Hierarchy(centred, nonCentred);
  }

  private static boolean isScaledEffect(Model model, Node effect, Node scale) {
    if (effect.op() != Op.PARAMETER
        || scale.op() != Op.PARAMETER
        || scale.index() >= effect.index()) {
      return false;
    }
    Parameter standard = model.parameters().get(effect.index());
    return effect.scope().isLevel()
        && !standard.hasLower()
        && !standard.hasUpper()
        && scale.scope().isGroup()
        && model.parameters().get(scale.index()).lower().isConstant(0);
  }
}
