import dev.metropolis.mcmc.LogTarget;
import dev.metropolis.mcmc.MetropolisHastings;
import dev.metropolis.mcmc.Proposal;
import dev.metropolis.mcmc.Proposals;
import dev.metropolis.mcmc.Run;
import dev.metropolis.mcmc.Schedule;
import dev.metropolis.mcmc.Statistics;

/**
 * Draws from the density 2 sin(8.5 theta)^2 exp(theta) on (0, 1), whose mean is 0.6182, and shows
 * that a lopsided proposal needs the Hastings correction. It needs no Spark.
 */
public final class WavyDensity {
  private static final LogTarget<Double> WAVY =
      theta ->
          theta > 0 && theta < 1
              ? Math.log(2 * Math.pow(Math.sin(8.5 * theta), 2)) + theta
              : Double.NEGATIVE_INFINITY;

  private WavyDensity() {}

  public static void main(String[] arguments) {
    Proposal<Double> anywhere = Proposals.independence(rng -> rng.nextDouble(), theta -> 0);
    Proposal<Double> mostlyRight =
        (theta, rng) -> theta + rng.nextDouble() * (rng.nextDouble() < 0.7 ? 1 : -1);
    Proposal.Density<Double> itsDensity = (from, to) -> Math.log(to > from ? 0.7 : 0.3);

    sample("independence", anywhere);
    sample("lopsided, corrected", Proposals.asymmetric(mostlyRight, itsDensity));
    sample("lopsided, uncorrected", mostlyRight);
  }

  private static void sample(String name, Proposal<Double> proposal) {
    Run<Double> run = MetropolisHastings.of(WAVY, 0.5, proposal).run(Schedule.of(4, 25_000));
    Statistics theta = run.summary(state -> state);
    System.out.printf(
        "%s: %.4f +- %.4f, R-hat %.3f, %.0f%% accepted%n",
        name, theta.mean(), theta.mcseMean(), theta.rhat(), 100 * run.acceptanceRate());
  }
}
