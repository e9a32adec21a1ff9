package dev.metropolis.internal.predict;

import static java.util.stream.Collectors.joining;

import dev.metropolis.internal.InvalidJobException;
import dev.metropolis.internal.model.Model;
import dev.metropolis.internal.model.Sampled;
import dev.metropolis.internal.model.distribution.Distribution;
import dev.metropolis.internal.model.graph.Graph;
import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.function.Predicate;

/** The one thing that a model predicts. Columns are given as places in the model's layout. */
public final class Response {
  private final Model model;
  private final Sampled observation;
  private final Node mean;
  private final Node logDensity;
  private final Node density;
  private final List<Node> requirements;
  private final List<Node> predictors;
  private final List<Node> outcomes;

  private Response(Model model, Sampled observation) {
    this.model = model;
    this.observation = observation;
    Distribution distribution = observation.distribution();
    mean = distribution.mean(observation.arguments());
    logDensity = distribution.logDensity(observation.outcome(), observation.arguments());
    density = logDensity.exp();
    requirements =
        distribution.requirements(observation.outcome(), observation.arguments()).stream()
            .filter(requirement -> requirement.operand() > 0)
            .map(Distribution.Requirement::holds)
            .toList();
    predictors = Graph.reachable(observation.arguments(), node -> !node.scope().isGroup());
    outcomes = Graph.reachable(List.of(observation.outcome()), node -> !node.scope().isGroup());
  }

  public static boolean exists(Model model) {
    return responses(model).size() == 1;
  }

  /** Refuses a model with no response or several. It adds to the model's graph: use one thread. */
  public static Response of(Model model) {
    List<Sampled> responses = responses(model);
    if (responses.isEmpty()) {
      throw new InvalidJobException(
          "The model has no response to predict. That takes a line with data on the left of `~` and a parameter on its right, such as `y ~ normal(mu, sigma)`; a `target +=` names none.");
    }
    if (responses.size() > 1) {
      throw new InvalidJobException(
          "The model has %d responses (%s), and a prediction is of one. Keep `~` for that one, and write each other as `target += normal_lpdf(x, mu, sigma)` or the like, which gives the same posterior."
              .formatted(
                  responses.size(),
                  responses.stream()
                      .map(each -> "`" + each.written() + "`")
                      .collect(joining(", "))));
    }
    return new Response(model, responses.get(0));
  }

  /** The left side of the {@code ~}, such as {@code log(y)}. */
  public String written() {
    return observation.written();
  }

  public boolean isDiscrete() {
    return distribution().support().isDiscrete();
  }

  public List<Integer> numberPredictors() {
    return numbers(predictors);
  }

  public List<Integer> textPredictors() {
    return texts(predictors);
  }

  public List<Integer> numberOutcomes() {
    return numbers(outcomes);
  }

  public List<Integer> textOutcomes() {
    return texts(outcomes);
  }

  Model model() {
    return model;
  }

  Distribution distribution() {
    return observation.distribution();
  }

  Node outcome() {
    return observation.outcome();
  }

  List<Node> arguments() {
    return observation.arguments();
  }

  Node mean() {
    return mean;
  }

  Node logDensity() {
    return logDensity;
  }

  Node density() {
    return density;
  }

  /** What the arguments must meet for there to be a distribution. */
  List<Node> requirements() {
    return requirements;
  }

  private static List<Sampled> responses(Model model) {
    return model.observations().stream()
        .filter(each -> each.arguments().stream().anyMatch(Node::usesParameters))
        .toList();
  }

  private static List<Integer> numbers(List<Node> nodes) {
    return nodes.stream().filter(node -> node.op() == Op.COLUMN).map(Node::index).toList();
  }

  private static List<Integer> texts(List<Node> nodes) {
    Predicate<Node> compares = node -> node.op() == Op.TEXT_IS;
    return nodes.stream()
        .filter(compares.or(node -> node.scope().isLevel()))
        .map(node -> compares.test(node) ? node.index() : node.scope().column())
        .distinct()
        .toList();
  }
}
