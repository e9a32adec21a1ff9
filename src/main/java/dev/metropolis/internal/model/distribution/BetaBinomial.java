package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** Successes in a number of trials that share a chance drawn from a beta distribution. */
final class BetaBinomial extends Distribution {
  BetaBinomial() {
    super(
        "beta_binomial",
        Domain.COUNT,
        new Argument("trials", Domain.COUNT),
        new Argument("alpha", Domain.POSITIVE),
        new Argument("beta", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node trials = arguments.get(0);
    Node alpha = arguments.get(1);
    Node beta = arguments.get(2);
    return Binomial.logChoose(trials, y)
        .plus(alpha.apply(Op.LOG_RISING, y))
        .plus(beta.apply(Op.LOG_RISING, trials.minus(y)))
        .minus(alpha.plus(beta).apply(Op.LOG_RISING, trials));
  }

  @Override
  List<Requirement> relations(Node y, List<Node> arguments) {
    return Binomial.withinTrials(y, arguments.get(0));
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double trials = arguments[0];
    double alpha = arguments[1];
    double beta = arguments[2];
    return Variates.binomial(trials, Variates.beta(alpha, beta, rng), rng);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node trials = arguments.get(0);
    Node alpha = arguments.get(1);
    Node beta = arguments.get(2);
    return trials.times(alpha).over(alpha.plus(beta));
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double trials = arguments[0];
    double alpha = arguments[1];
    double beta = arguments[2];
    // Summing away from the mean keeps a mass that underflows from losing the bulk.
    boolean upward = y > trials * alpha / (alpha + beta);
    double far =
        upward
            ? atLeast(y, trials, alpha, beta, density)
            : atLeast(trials - y, trials, beta, alpha, density);
    return above == upward ? far : 1 - far + density;
  }

  private static double atLeast(double y, double trials, double alpha, double beta, double mass) {
    double term = mass;
    double sum = mass;
    for (double k = y; k < trials && term * (trials - k) > 1e-16 * sum; k++) {
      term *= (trials - k) * (k + alpha) / ((k + 1) * (trials - k - 1 + beta));
      sum += term;
    }
    return sum;
  }
}
