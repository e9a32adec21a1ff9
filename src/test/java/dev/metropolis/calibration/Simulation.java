package dev.metropolis.calibration;

import static org.apache.commons.math3.util.FastMath.exp;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.distribution.WeibullDistribution;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * Models to calibrate. Each is written twice: as model text, and again with Commons Math, so that a
 * fault in one of our own densities cannot cancel out.
 */
enum Simulation {
  LOGISTIC(
      """
      param a, b ~ normal(0, 1.5)
      y ~ bernoulli_logit(a + b * x)
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      return ordered("a", 1.5 * rng.nextGaussian(), "b", 1.5 * rng.nextGaussian());
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return rng.nextDouble() < chance(at) ? 1 : 0;
    }

    @Override
    double logLikelihood(Values at) {
      return new BinomialDistribution(null, 1, chance(at)).logProbability((int) at.of("y"));
    }

    private double chance(Values at) {
      return 1 / (1 + exp(-line(at)));
    }
  },

  POISSON(
      """
      param a ~ normal(0.5, 1)
      param b ~ normal(0, 0.5)
      y ~ poisson_log(a + b * x)
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      return ordered("a", 0.5 + rng.nextGaussian(), "b", 0.5 * rng.nextGaussian());
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return new PoissonDistribution(rng, exp(line(at)), 1e-12, 10_000_000).sample();
    }

    @Override
    double logLikelihood(Values at) {
      return new PoissonDistribution(null, exp(line(at)), 1e-12, 1)
          .logProbability((int) at.of("y"));
    }
  },

  STUDENT(
      """
      param a, b ~ normal(0, 2)
      param sigma ~ lognormal(0, 0.7)
      param nu ~ gamma(4, 0.5)
      y ~ student_t(nu, a + b * x, sigma)
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      Map<String, Double> truth = ordered("a", 2 * rng.nextGaussian(), "b", 2 * rng.nextGaussian());
      truth.put("sigma", exp(0.7 * rng.nextGaussian()));
      truth.put("nu", new GammaDistribution(rng, 4, 2).sample());
      return truth;
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return line(at) + at.of("sigma") * new TDistribution(rng, at.of("nu"), 1e-9).sample();
    }

    @Override
    double logLikelihood(Values at) {
      double t = (at.of("y") - line(at)) / at.of("sigma");
      return new TDistribution(null, at.of("nu"), 1e-9).logDensity(t) - Math.log(at.of("sigma"));
    }
  },

  NONLINEAR(
      """
      param base ~ normal(0, 1)
      param top ~ normal(2, 1)
      param half ~ lognormal(0, 1)
      param sigma ~ lognormal(-1, 0.5)
      dose = exp(x)
      y ~ normal(base + top * dose / (half + dose), sigma)
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      Map<String, Double> truth =
          ordered("base", rng.nextGaussian(), "top", 2 + rng.nextGaussian());
      truth.put("half", exp(rng.nextGaussian()));
      truth.put("sigma", exp(-1 + 0.5 * rng.nextGaussian()));
      return truth;
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return curve(at) + at.of("sigma") * rng.nextGaussian();
    }

    @Override
    double logLikelihood(Values at) {
      return normal(at, curve(at));
    }

    private double curve(Values at) {
      double dose = exp(at.of("x"));
      return at.of("base") + at.of("top") * dose / (at.of("half") + dose);
    }
  },

  CENSORED(
      """
      param shape ~ lognormal(0.3, 0.4)
      param scale ~ lognormal(0, 0.7)
      target += if(y < 1.5, weibull_lpdf(y, shape, scale), weibull_lccdf(y, shape, scale))
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      return ordered(
          "shape", exp(0.3 + 0.4 * rng.nextGaussian()), "scale", exp(0.7 * rng.nextGaussian()));
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return Math.min(1.5, new WeibullDistribution(rng, at.of("shape"), at.of("scale")).sample());
    }

    @Override
    double logLikelihood(Values at) {
      WeibullDistribution life = new WeibullDistribution(null, at.of("shape"), at.of("scale"));
      double y = at.of("y");
      return y < 1.5 ? life.logDensity(y) : Math.log1p(-life.cumulativeProbability(y));
    }
  },

  MULTILEVEL(
      """
      param a, b ~ normal(0, 1)
      param tau > 0 ~ normal(0, 1)
      param sigma ~ lognormal(0, 0.4)
      param z[site] ~ normal(0, 1)
      y ~ normal(a + b * x + tau * z[site], sigma)
      """) {
    @Override
    Map<String, Double> truth(RandomGenerator rng) {
      Map<String, Double> truth = ordered("a", rng.nextGaussian(), "b", rng.nextGaussian());
      truth.put("tau", Math.abs(rng.nextGaussian()));
      truth.put("sigma", exp(0.4 * rng.nextGaussian()));
      EFFECTS.forEach(effect -> truth.put(effect, rng.nextGaussian()));
      return truth;
    }

    @Override
    double outcome(Values at, RandomGenerator rng) {
      return level(at) + at.of("sigma") * rng.nextGaussian();
    }

    @Override
    double logLikelihood(Values at) {
      return normal(at, level(at));
    }

    private double level(Values at) {
      return line(at) + at.of("tau") * at.of(EFFECTS.get((int) at.of("site")));
    }
  };

  /** The parameters, and one row's columns, by name. */
  record Values(ToDoubleFunction<String> parameters, Map<String, Double> row) {
    double of(String name) {
      Double cell = row.get(name);
      return cell != null ? cell : parameters.applyAsDouble(name);
    }
  }

  private static final List<String> EFFECTS =
      List.of("z[0]", "z[1]", "z[2]", "z[3]", "z[4]", "z[5]", "z[6]", "z[7]");

  final String text;

  Simulation(String text) {
    this.text = text;
  }

  /** A draw from the prior, by the names in the summary. */
  abstract Map<String, Double> truth(RandomGenerator rng);

  abstract double outcome(Values at, RandomGenerator rng);

  abstract double logLikelihood(Values at);

  Map<String, Double> row(int number, ToDoubleFunction<String> truth, RandomGenerator rng) {
    Map<String, Double> row = new HashMap<>();
    row.put("x", rng.nextGaussian());
    row.put("site", (double) (number == 0 ? 0 : rng.nextInt(EFFECTS.size())));
    row.put("y", outcome(new Values(truth, row), rng));
    return row;
  }

  private static double line(Values at) {
    return at.of("a") + at.of("b") * at.of("x");
  }

  private static double normal(Values at, double mean) {
    return new NormalDistribution(null, mean, at.of("sigma")).logDensity(at.of("y"));
  }

  private static Map<String, Double> ordered(
      String first, double one, String second, double other) {
    Map<String, Double> both = new LinkedHashMap<>();
    both.put(first, one);
    both.put(second, other);
    return both;
  }
}
