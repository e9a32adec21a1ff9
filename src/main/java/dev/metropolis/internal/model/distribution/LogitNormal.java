package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;

/** The distribution whose logit is normal. */
final class LogitNormal extends Distribution implements Distribution.Continuous {
  LogitNormal() {
    super(
        "logit_normal",
        Domain.OPEN_UNIT,
        new Argument("mu", Domain.REAL),
        new Argument("sigma", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    return Normal.of(y.logit(), mu, sigma).minus(y.log()).minus(y.log1m());
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double mu = arguments[0];
    double sigma = arguments[1];
    return SpecialFunctions.invLogit(mu + sigma * rng.nextGaussian());
  }
}
