package dev.metropolis.internal.model.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.MethodSource;

class OpTest {
  @ParameterizedTest
  @CsvFileSource(resources = "special.csv", numLinesToSkip = 1)
  void specialFunctionsAndTheirSlopesMatchR(Op op, double a, double b, double value, double slope) {
    double ours = op.apply(a, b);
    assertThat(ours).isCloseTo(value, within(1e-12 * Math.abs(value)));
    assertThat(op.firstSlope(a, b, ours)).isCloseTo(slope, within(1e-6 * Math.abs(slope)));
  }

  static Stream<Op> operators() {
    return Arrays.stream(Op.values()).filter(Op::isElementwise);
  }

  @ParameterizedTest
  @MethodSource("operators")
  void slopesAreThoseOfFiniteDifferences(Op op) {
    double h = 1e-6;
    for (double a : new double[] {-2.3, -0.4, 0.6, 3.7, 14.2}) {
      for (double b : new double[] {-1.2, 0.35, 5.5}) {
        double value = op.apply(a, b);
        if (Double.isFinite(value)) {
          double first = (op.apply(a + h, b) - op.apply(a - h, b)) / (2 * h);
          double second = (op.apply(a, b + h) - op.apply(a, b - h)) / (2 * h);
          double error = 1e-7 * (1 + Math.abs(value));
          assertThat(op.firstSlope(a, b, value)).isCloseTo(first, within(error));
          assertThat(op.secondSlope(a, b, value)).isCloseTo(second, within(error));
        }
      }
    }
  }

  @Test
  void sumsOfExponentialsNeitherOverflowNorLoseAnImpossibleTerm() {
    double never = Double.NEGATIVE_INFINITY;
    assertThat(Op.LOG_SUM_EXP.apply(1000, 1000)).isEqualTo(1000 + Math.log(2));
    assertThat(Op.LOG_SUM_EXP.apply(never, -1000)).isEqualTo(-1000);
    assertThat(Op.LOG_SUM_EXP.apply(never, never)).isEqualTo(never);
    assertThat(Op.LOG1P_SQUARE.apply(1e200, 0)).isCloseTo(400 * Math.log(10), within(1e-12));
  }

  @Test
  void theNormalTailsEndAtZeroAndOne() {
    assertThat(Op.PHI.apply(Double.NEGATIVE_INFINITY, 0)).isZero();
    assertThat(Op.PHI.apply(Double.POSITIVE_INFINITY, 0)).isOne();
    assertThat(Op.LOG_PHI.apply(Double.NEGATIVE_INFINITY, 0)).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(Op.PHI.apply(Double.NaN, 0)).isNaN();
  }
}
