package dev.metropolis.mcmc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.junit.jupiter.api.Test;

class MetropolisHastingsTest {
  private static final Schedule LONG = Schedule.of(4, 50_000);
  private static final LogTarget<Double> WAVY =
      theta -> theta > 0 && theta < 1 ? Math.log(wavy(theta)) : Double.NEGATIVE_INFINITY;
  private static final LogTarget<double[]> NORMAL = x -> -x[0] * x[0] / 2;

  /** Steps right with probability 0.7, by a uniform distance. */
  private static final Proposal<Double> LOPSIDED =
      (theta, rng) -> theta + rng.nextDouble() * (rng.nextDouble() < 0.7 ? 1 : -1);

  @Test
  void aUniformIndependenceProposalRecoversTheWavyDensity() {
    Proposal<Double> uniform = Proposals.independence(rng -> rng.nextDouble(), theta -> 0);
    assertThat(worstWavyError(uniform)).isLessThan(5);
  }

  @Test
  void anAsymmetricProposalRecoversTheWavyDensityOnlyWithItsCorrection() {
    Proposal<Double> corrected =
        Proposals.asymmetric(LOPSIDED, (from, to) -> Math.log(to > from ? 0.7 : 0.3));
    assertThat(worstWavyError(corrected)).isLessThan(5);
    assertThat(worstWavyError(LOPSIDED)).isGreaterThan(20);
  }

  @Test
  void aSkewedIndependenceProposalIsCorrected() {
    Proposal<Double> rising = Proposals.independence(rng -> Math.sqrt(rng.nextDouble()), Math::log);
    assertThat(worstWavyError(rising)).isLessThan(5);
  }

  @Test
  void bitStringsWeightedByTheirOnesHaveFiftyAndAHalf() {
    boolean[] start = new boolean[100];
    start[0] = true;
    Statistics ones =
        MetropolisHastings.of(bits -> Math.log(ones(bits)), start, Proposals.bitFlip())
            .run(Schedule.of(4, 20_000).thin(20))
            .summary(MetropolisHastingsTest::ones);
    assertThat(ones.mean()).isCloseTo(50.5, within(5 * ones.mcseMean()));
    assertThat(5 * ones.mcseMean()).as("small enough to tell 50.5 from 50").isLessThan(0.25);
  }

  @Test
  void aNormalStepOnANormalTargetIsAcceptedAtTheKnownRate() {
    Run<double[]> run =
        MetropolisHastings.of(NORMAL, new double[] {0}, Proposals.normalStep(2.4))
            .run(LONG.thin(2));
    double exact = 2 / Math.PI * Math.atan(2 / 2.4);
    assertThat(run.acceptanceRate()).isCloseTo(exact, within(5 * Math.sqrt(0.5 / 400_000)));
    assertMean(run, x -> x[0] * x[0], 1);
  }

  @Test
  void stepsHaveTheCovarianceAskedFor() {
    double[][] covariance = {{4, -1.6}, {-1.6, 1}};
    assertStepCovariance(Proposals.normalStep(2), 4, 0, 4);
    assertStepCovariance(Proposals.normalStep(2, 3), 4, 0, 9);
    assertStepCovariance(Proposals.uniformStep(3, 6), 3, 0, 12);
    assertStepCovariance(Proposals.normalStep(covariance), 4, -1.6, 1);
    assertStepCovariance(Proposals.uniformStep(covariance), 4, -1.6, 1);
  }

  @Test
  void dispersedStartsRevealModesThatChainsCannotCross() {
    LogTarget<double[]> apart = x -> -Math.pow(Math.abs(x[0]) - 50, 2) / 2;
    Run<double[]> run =
        MetropolisHastings.dispersed(
                apart, rng -> new double[] {rng.nextDouble(-60, 60)}, Proposals.normalStep(2))
            .run(Schedule.of(16, 1000));
    assertThat(run.summary(x -> x[0]).rhat()).isGreaterThan(1.2);
  }

  @Test
  void aSerialisedKernelGivesTheSameDrawsAndAnotherSeedDoesNot() {
    MetropolisHastings<Double> kernel =
        MetropolisHastings.of(WAVY, 0.5, Proposals.independence(rng -> rng.nextDouble(), x -> 0));
    Schedule schedule = Schedule.of(2, 100);
    Run<Double> run = kernel.run(schedule);
    assertThat(SerializationUtils.clone(kernel).run(schedule).states()).isEqualTo(run.states());
    assertThat(kernel.run(schedule.seed(2)).states()).isNotEqualTo(run.states());
    assertThat(run.states(1)).hasSize(100).isNotEqualTo(run.states(0));
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> MetropolisHastings.of(WAVY, 2.0, LOPSIDED).run(LONG))
        .hasMessageContaining("initial state 2.0 is -Infinity");
    Proposal<double[]> inPlace =
        (x, rng) -> {
          x[0] += rng.nextGaussian();
          return x;
        };
    assertThatThrownBy(() -> MetropolisHastings.of(NORMAL, new double[1], inPlace).run(LONG))
        .hasMessageContaining("must return a new state");
    assertThatThrownBy(() -> Proposals.normalStep(1, 2).draw(new double[3], new SplittableRandom()))
        .hasMessageContaining("2 coordinates, but the state has 3");
    assertThatThrownBy(() -> Proposals.normalStep(new double[][] {{1, 2}, {2, 1}}))
        .hasMessageContaining("positive definite");
    assertThatThrownBy(() -> Proposals.uniformStep(0)).hasMessageContaining("positive");
    assertThatThrownBy(() -> LONG.thin(0)).hasMessageContaining("thin must be at least 1");
  }

  /** The largest error in the mass of a tenth of (0, 1), in standard errors. */
  private static double worstWavyError(Proposal<Double> proposal) {
    Run<Double> run = MetropolisHastings.of(WAVY, 0.5, proposal).run(LONG);
    double worst = 0;
    for (int tenth : IntStream.range(0, 10).toArray()) {
      Statistics share = run.summary(theta -> (int) (10 * theta) == tenth ? 1 : 0);
      double exact = wavyMass(tenth / 10.0, (tenth + 1) / 10.0) / wavyMass(0, 1);
      worst = Math.max(worst, Math.abs(share.mean() - exact) / share.mcseMean());
    }
    return worst;
  }

  private static void assertStepCovariance(Proposal<double[]> step, double... expected) {
    // From the origin, a proposal that is always accepted gives independent steps.
    Proposal<double[]> fresh = (x, rng) -> step.draw(new double[2], rng);
    Run<double[]> run =
        MetropolisHastings.of(x -> 0, new double[2], fresh).run(Schedule.of(2, 9999));
    List<Measure<double[]>> products =
        List.of(x -> x[0] * x[0], x -> x[0] * x[1], x -> x[1] * x[1]);
    for (int i = 0; i < expected.length; i++) {
      assertMean(run, products.get(i), expected[i]);
    }
    assertMean(run, x -> x[0] + x[1], 0);
  }

  private static <S> void assertMean(Run<S> run, Measure<S> measure, double expected) {
    Statistics statistics = run.summary(measure);
    assertThat(statistics.mean()).isCloseTo(expected, within(5 * statistics.mcseMean()));
  }

  private static double wavy(double theta) {
    return 2 * Math.pow(Math.sin(8.5 * theta), 2) * Math.exp(theta);
  }

  private static double wavyMass(double from, double to) {
    return new SimpsonIntegrator().integrate(100_000, MetropolisHastingsTest::wavy, from, to);
  }

  private static double ones(boolean[] bits) {
    int ones = 0;
    for (boolean bit : bits) {
      ones += bit ? 1 : 0;
    }
    return ones;
  }
}
