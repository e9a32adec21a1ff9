package dev.metropolis.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.metropolis.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class SummarizerTest {
  @Test
  void statisticsOfAwkwardChainsAreThoseOfR() throws IOException {
    Path folder = Shared.path("diagnostics");
    List<String[]> draws = cells(folder.resolve("draws.csv"));
    List<String[]> sets = cells(folder.resolve("expected.csv"));
    assertThat(sets).isNotEmpty();
    for (String[] expected : sets) {
      List<String[]> set = draws.stream().filter(row -> row[0].equals(expected[0])).toList();
      int chains = Integer.parseInt(set.get(set.size() - 1)[1]);
      double[] values = set.stream().mapToDouble(row -> Double.parseDouble(row[3])).toArray();
      assertMatches(expected[0], summarize(chains, values), Arrays.copyOfRange(expected, 1, 10));
    }
  }

  /** The expected values are posterior 1.4.0's, for the same simulated draws. */
  @ParameterizedTest
  @CsvFileSource(resources = "posterior.csv", numLinesToSkip = 1, delimiter = ';')
  void statisticsOfShortOddAndSlowChainsAreThoseOfR(
      int chains, int draws, double correlation, double repeats, String expected) {
    double[] values = Draws.sticky(chains * draws, correlation, repeats, draws);
    assertMatches(chains + " x " + draws, summarize(chains, values), expected.split(",", -1));
  }

  @Test
  void diagnosticsAreIndifferentToUnits() {
    double[] draws = Draws.sticky(4000, 0.5, 0.3, 1);
    Summary plain = summarize(4, draws);
    for (double unit : new double[] {1e-300, 1e-20, 1e-9, 1e300}) {
      Summary scaled = summarize(4, map(draws, draw -> draw * unit));
      assertThat(scaled.essBulk()).isEqualTo(plain.essBulk());
      assertThat(scaled.essTail()).isEqualTo(plain.essTail());
      // Rounding decides whether the two middle draws tie in their distance from the median.
      assertThat(scaled.rhat()).isCloseTo(plain.rhat(), within(1e-4));
      assertThat(scaled.mcseMean() / unit).isCloseTo(plain.mcseMean(), withinPercentage(1e-8));
    }
    Summary far = summarize(4, map(draws, draw -> 1e9 + draw / 100));
    assertThat(far.mcseMean() * 100).isCloseTo(plain.mcseMean(), withinPercentage(1e-3));
  }

  @Test
  void theHdiIsTheShortestWindow() {
    Summary summary =
        new Summarizer(1, 10, 0.5).summarize(new double[] {9, 0, 21, 20, 22, 40, 23, 25, 5, 70});
    assertThat(List.of(summary.hdiLow(), summary.hdiHigh())).containsExactly(20.0, 25.0);
  }

  @Test
  void veryShortChainsHaveMomentsButNoDiagnostics() {
    for (int draws = 1; draws <= 3; draws++) {
      Summary summary = summarize(1000, Draws.sticky(1000 * draws, 0, 0, draws));
      assertThat(summary.sd()).isCloseTo(1, within(5 / Math.sqrt(2000)));
      assertThat(List.of(summary.rhat(), summary.essBulk(), summary.essTail(), summary.mcseMean()))
          .containsOnly(Double.NaN);
    }
    assertThat(summarize(1, new double[] {3}).mean()).isEqualTo(3);
    assertThat(summarize(1, new double[] {3}).sd()).isNaN();
  }

  @Test
  void chainsStuckApartHaveAnInfiniteRhat() {
    double[] draws = IntStream.range(0, 400).mapToDouble(i -> 0.1 * (1 << i / 100)).toArray();
    assertThat(summarize(4, draws).rhat()).isInfinite();
  }

  @Test
  void anInfiniteDrawLeavesWhatRanksDefineAndANanLeavesNothing() {
    double[] draws = Draws.sticky(400, 0, 0, 2);
    draws[7] = 1e6;
    Summary finite = summarize(4, draws);
    draws[7] = Double.POSITIVE_INFINITY;
    Summary infinite = summarize(4, draws);
    assertThat(infinite.mean()).isInfinite();
    assertThat(infinite.sd()).isNaN();
    assertThat(infinite.rhat()).isEqualTo(finite.rhat());
    assertThat(infinite.essBulk()).isEqualTo(finite.essBulk());
    draws[7] = Double.NaN;
    assertThat(summarize(4, draws).median()).isNaN();
  }

  @Test
  void anyDoublesAreSortedAndAReusedSummarizerRemembersNothing() {
    double[] odd = {0, -0.0, Double.MIN_VALUE, Double.MAX_VALUE, -Double.MAX_VALUE, 1 / 0.0, 1};
    Summarizer reused = new Summarizer(3, 333, 0.95);
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      double oddShare = seed % 3 == 0 ? 0 : random.nextDouble();
      double spread = Math.pow(10, random.nextInt(-15, 3));
      double[] draws =
          map(
              Draws.sticky(999, random.nextDouble(), random.nextDouble(), seed),
              draw ->
                  random.nextDouble() < oddShare
                      ? odd[random.nextInt(odd.length)]
                      : Math.signum(draw) * Math.exp(draw * spread));
      SortedDraws sorted = new SortedDraws(draws.length);
      assertThat(sorted.sort(draws)).isTrue();
      double[] expected = Arrays.stream(draws).map(draw -> draw + 0.0).sorted().toArray();
      assertThat(sorted.values).isEqualTo(expected);
      assertThat(Arrays.stream(sorted.places).distinct().mapToDouble(i -> draws[i] + 0.0).toArray())
          .isEqualTo(expected);
      assertThat(reused.summarize(draws)).isEqualTo(summarize(3, draws));
    }
  }

  private static void assertMatches(String name, Summary s, String[] expected) {
    double[] actual = {
      s.mean(),
      s.sd(),
      s.q5(),
      s.median(),
      s.q95(),
      s.mcseMean(),
      s.essBulk(),
      s.essTail(),
      s.rhat()
    };
    for (int i = 0; i < actual.length; i++) {
      if (expected[i].isEmpty()) {
        assertThat(actual[i]).as("%s, statistic %d", name, i).isNaN();
      } else {
        assertThat(actual[i])
            .as("%s, statistic %d", name, i)
            .isCloseTo(Double.parseDouble(expected[i]), withinPercentage(1e-4));
      }
    }
  }

  private static Summary summarize(int chains, double[] values) {
    return new Summarizer(chains, values.length / chains, 0.95).summarize(values);
  }

  private static double[] map(double[] values, DoubleUnaryOperator function) {
    return Arrays.stream(values).map(function).toArray();
  }

  private static List<String[]> cells(Path file) throws IOException {
    return Files.readAllLines(file).stream().skip(1).map(line -> line.split(",", -1)).toList();
  }
}
