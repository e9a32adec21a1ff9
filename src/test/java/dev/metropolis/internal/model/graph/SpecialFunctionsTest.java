package dev.metropolis.internal.model.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;

/** The functions that stand in for a library's, against that library. */
class SpecialFunctionsTest {
  private static final double[] EDGES = {
    0,
    1,
    -1,
    2,
    -3,
    0.5,
    17,
    1e-300,
    1e300,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY,
    Double.NaN
  };

  @Test
  void log1pPowerAndLogGammaKeepTheirDigits() {
    SplittableRandom rng = new SplittableRandom(1);
    for (int i = 0; i < 5000; i++) {
      double x = Math.exp(rng.nextDouble(-40, 40));
      double small = i % 2 == 0 ? rng.nextDouble(12) : x / (1 + x);
      double exponent = i % 2 == 0 ? rng.nextInt(-5, 6) : rng.nextDouble(-5, 5);
      assertClose(SpecialFunctions.log1p(x), StrictMath.log1p(x), 1e-15);
      assertClose(SpecialFunctions.log1p(-small), StrictMath.log1p(-small), 1e-15);
      assertClose(SpecialFunctions.power(x, exponent), StrictMath.pow(x, exponent), 1e-13);
      assertClose(SpecialFunctions.logGamma(small), Gamma.logGamma(small), 1e-14);
    }
  }

  @Test
  void log1pAndPowerAgreeAtTheEdges() {
    for (double a : EDGES) {
      assertClose(SpecialFunctions.log1p(a), StrictMath.log1p(a), 1e-15);
      for (double b : EDGES) {
        assertClose(SpecialFunctions.power(a, b), StrictMath.pow(a, b), 1e-12);
      }
    }
  }

  private static void assertClose(double ours, double expected, double relative) {
    if (Double.isFinite(expected)) {
      assertThat(ours).isCloseTo(expected, within(relative * Math.abs(expected)));
    } else {
      assertThat(Double.valueOf(ours)).isEqualTo(Double.valueOf(expected));
    }
  }
}
