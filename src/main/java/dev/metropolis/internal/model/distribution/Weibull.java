package dev.metropolis.internal.model.distribution;

import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;

/** The Weibull distribution, by shape and scale. */
final class Weibull extends Distribution implements Distribution.Censorable {
  Weibull() {
    super(
        "weibull",
        Domain.POSITIVE,
        new Argument("shape", Domain.POSITIVE),
        new Argument("scale", Domain.POSITIVE));
  }

  @Override
  Node formula(Node y, List<Node> arguments) {
    Node shape = arguments.get(0);
    Node logHazard = logCumulativeHazard(y, arguments);
    return shape.log().minus(y.log()).plus(logHazard).minus(logHazard.exp());
  }

  @Override
  public Node logCdf(Node y, List<Node> arguments) {
    return logCcdf(y, arguments).apply(Op.LOG1M_EXP);
  }

  @Override
  public Node logCcdf(Node y, List<Node> arguments) {
    return logCumulativeHazard(y, arguments).exp().negate();
  }

  @Override
  public double draw(double[] arguments, RandomGenerator rng) {
    double shape = arguments[0];
    double scale = arguments[1];
    return scale * FastMath.pow(rng.nextExponential(), 1 / shape);
  }

  @Override
  public Node mean(List<Node> arguments) {
    Node shape = arguments.get(0);
    Node scale = arguments.get(1);
    return scale.times(shape.constant(1).over(shape).plus(1).logGamma().exp());
  }

  @Override
  double tailWithin(boolean above, double y, double[] arguments, double density) {
    double shape = arguments[0];
    double scale = arguments[1];
    double hazard = FastMath.exp(shape * FastMath.log(y / scale));
    return above ? FastMath.exp(-hazard) : -FastMath.expm1(-hazard);
  }

  private static Node logCumulativeHazard(Node y, List<Node> arguments) {
    return arguments.get(0).times(y.log().minus(arguments.get(1).log()));
  }
}
