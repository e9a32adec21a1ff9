package dev.metropolis.internal.model.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.metropolis.internal.model.graph.Graph;
import dev.metropolis.internal.model.graph.Node;
import dev.metropolis.internal.model.graph.Op;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Against R's own functions: reference.R wrote the expected values. */
class DistributionsTest {
  record Point(
      String name,
      List<Double> values,
      double y,
      double logDensity,
      double atMost,
      double atLeast,
      double mean) {
    Distribution distribution() {
      return Distributions.named(name).orElseThrow();
    }

    double[] arguments() {
      return values.stream().mapToDouble(Double::doubleValue).toArray();
    }
  }

  private final Graph graph = new Graph();

  static List<Point> points() throws IOException {
    try (InputStream file = DistributionsTest.class.getResourceAsStream("reference.csv")) {
      return new String(Objects.requireNonNull(file).readAllBytes(), UTF_8)
          .lines()
          .skip(1)
          .map(line -> point(line.split(",", -1)))
          .toList();
    }
  }

  private static Point point(String[] cells) {
    double[] numbers = Arrays.stream(cells).skip(2).mapToDouble(Double::parseDouble).toArray();
    List<Double> values = Arrays.stream(cells[1].split(" ")).map(Double::valueOf).toList();
    return new Point(cells[0], values, numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]);
  }

  @Test
  void everyDistributionHasReferenceValues() throws IOException {
    assertThat(points().stream().map(Point::distribution).distinct())
        .containsExactlyInAnyOrderElementsOf(Distributions.ALL);
  }

  @ParameterizedTest
  @MethodSource("points")
  void logDensityMeanAndTailsMatchR(Point point) {
    Distribution distribution = point.distribution();
    Node y = graph.constant(point.y());
    List<Node> arguments = point.values().stream().map(graph::constant).toList();
    double logDensity = value(distribution.logDensity(y, arguments));
    double density = Math.exp(logDensity);

    assertClose(logDensity, point.logDensity(), 1e-9);
    assertClose(value(distribution.mean(arguments)), point.mean(), 1e-7);
    assertClose(
        distribution.tail(false, point.y(), point.arguments(), density), point.atMost(), 1e-8);
    assertClose(
        distribution.tail(true, point.y(), point.arguments(), density), point.atLeast(), 1e-8);
    if (distribution instanceof Distribution.Censorable) {
      assertClose(
          Math.exp(value(distribution.logTail(false, y, arguments))), point.atMost(), 1e-10);
      assertClose(
          Math.exp(value(distribution.logTail(true, y, arguments))), point.atLeast(), 1e-10);
    }
  }

  @ParameterizedTest
  @MethodSource("points")
  void drawsFallBelowAPointAsOftenAsRSays(Point point) {
    int count = 20_000;
    RandomGenerator rng = new SplittableRandom(point.hashCode());
    Distribution distribution = point.distribution();
    double[] arguments = point.arguments();
    long below =
        DoubleStream.generate(() -> distribution.draw(arguments, rng))
            .limit(count)
            .filter(draw -> draw <= point.y())
            .count();

    double expected = count * point.atMost();
    double error = Math.sqrt(Math.max(0, expected * (1 - point.atMost())));
    assertThat((double) below).isCloseTo(expected, within(5 * error + 1));
  }

  @Test
  void aFarNormalTailKeepsItsLogarithm() {
    Distribution normal = Distributions.named("normal").orElseThrow();
    List<Node> standard = List.of(graph.constant(0), graph.constant(1));

    // pnorm(-100, log.p = TRUE)
    assertClose(
        value(normal.logTail(true, graph.constant(100), standard)), -5005.52420869421, 1e-13);
  }

  private static void assertClose(double actual, double expected, double relative) {
    if (actual != expected) {
      assertThat(expected).isFinite();
      assertThat(actual).isCloseTo(expected, within(relative * Math.abs(expected)));
    }
  }

  /** Constant operands fold as a graph is built, all but the choices. */
  private static double value(Node node) {
    if (node.op() == Op.IF) {
      return value(node.operand(value(node.operand(0)) != 0 ? 1 : 2));
    }
    assertThat(node.op()).isEqualTo(Op.CONSTANT);
    return node.value();
  }
}
