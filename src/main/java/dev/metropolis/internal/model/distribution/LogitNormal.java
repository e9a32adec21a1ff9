package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import dev.metropolis.internal.model.graph.SpecialFunctions;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The distribution whose logit is normal. */
final class LogitNormal extends Distribution {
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

  @Override
  public Node mean(List<Node> arguments) {
    Node mu = arguments.get(0);
    Node sigma = arguments.get(1);
    // There is no closed form. The trapezoid rule is good to about 1e-7 on a smooth integrand, so
    // this averages the gentler of the normal and the logistic curve over the other.
    Node overNormal = mu.constant(0);
    for (int i = -13; i <= 13; i++) {
      double z = 0.5 * i;
      double weight = 0.5 * FastMath.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
      overNormal = overNormal.plus(mu.plus(sigma.times(z)).apply(Op.INV_LOGIT).times(weight));
    }
    Node overLogistic = mu.constant(0);
    for (int i = -24; i <= 24; i++) {
      double x = 0.8 * i;
      double weight = 0.8 * SpecialFunctions.invLogit(x) * SpecialFunctions.invLogit(-x);
      overLogistic = overLogistic.plus(mu.plus(x).over(sigma).apply(Op.PHI).times(weight));
    }
    return sigma.below(mu.constant(2)).choose(overNormal, overLogistic);
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    return Normal.tailAt(above, FastMath.log(y / (1 - y)), arguments);
  }
}
