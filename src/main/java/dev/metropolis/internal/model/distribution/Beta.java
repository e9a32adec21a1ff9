package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;

/** The beta distribution, by its two shapes. */
final class Beta extends Distribution implements Distribution.Continuous {
  Beta() {
    super(
        "beta",
        Domain.OPEN_UNIT,
        new Argument("alpha", Domain.POSITIVE),
        new Argument("beta", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node alpha = arguments.get(0);
    Node beta = arguments.get(1);
    Node constant = alpha.apply(Op.LOG_RISING, beta).minus(beta.logGamma());
    return constant.plus(alpha.plus(-1).times(y.log())).plus(beta.plus(-1).times(y.log1m()));
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double alpha = arguments[0];
    double beta = arguments[1];
    double first = Variates.gamma(alpha, rng);
    return first / (first + Variates.gamma(beta, rng));
  }
}
