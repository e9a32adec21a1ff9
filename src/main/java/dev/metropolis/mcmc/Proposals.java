package dev.metropolis.mcmc;

import java.util.random.RandomGenerator;

/** Ready proposals. */
public final class Proposals {
  private Proposals() {}

  /** Adds normal noise, with one standard deviation for all coordinates or one for each. */
  public static Proposal<double[]> normalStep(double... sd) {
    return new Steps.Scaled(Steps.Noise.NORMAL, sd);
  }

  /** Adds multivariate normal noise with a positive definite covariance. */
  public static Proposal<double[]> normalStep(double[][] covariance) {
    return new Steps.Correlated(Steps.Noise.NORMAL, covariance);
  }

  /** Adds uniform noise, with one half-width for all coordinates or one for each. */
  public static Proposal<double[]> uniformStep(double... halfWidth) {
    return new Steps.Scaled(Steps.Noise.UNIFORM, halfWidth);
  }

  /** Adds noise that is uniform on a sheared box and has this positive definite covariance. */
  public static Proposal<double[]> uniformStep(double[][] covariance) {
    return new Steps.Correlated(Steps.Noise.UNIFORM, covariance);
  }

  /** Draws candidates from one distribution, wherever the chain is. */
  public static <S> Proposal<S> independence(Draw<S> draw, LogTarget<S> logDensity) {
    return asymmetric((current, rng) -> draw.draw(rng), (from, to) -> logDensity.logDensity(to));
  }

  /** Flips one bit, chosen uniformly. */
  public static Proposal<boolean[]> bitFlip() {
    return (current, rng) -> {
      boolean[] candidate = current.clone();
      int bit = rng.nextInt(candidate.length);
      candidate[bit] = !candidate[bit];
      return candidate;
    };
  }

  /** Gives a proposal the Hastings correction that its density implies. */
  public static <S> Proposal<S> asymmetric(Proposal<S> moves, Proposal.Density<S> density) {
    return new Corrected<>(moves, density);
  }

  private record Corrected<S>(Proposal<S> moves, Proposal.Density<S> density)
      implements Proposal<S> {
    @Override
    public S draw(S current, RandomGenerator rng) {
      return moves.draw(current, rng);
    }

    @Override
    public double logCorrection(S current, S candidate) {
      return density.logDensity(candidate, current) - density.logDensity(current, candidate);
    }
  }
}
