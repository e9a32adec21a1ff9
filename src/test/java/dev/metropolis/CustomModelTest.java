package dev.metropolis;

import static org.apache.spark.sql.functions.desc;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.metropolis.mcmc.MetropolisHastings;
import dev.metropolis.mcmc.Proposals;
import dev.metropolis.mcmc.Schedule;
import dev.metropolis.testing.TestSpark;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CustomModelTest {
  private static final MetropolisHastings<double[]> NORMAL =
      MetropolisHastings.of(x -> -x[0] * x[0] / 2, new double[1], Proposals.normalStep(2.4));

  /** A flat prior on a coin's bias, so that h heads and t tails give beta(h + 1, t + 1). */
  private static final CustomModel<Double> COIN =
      CustomModel.kernelPerGroup(
              group -> {
                double heads = Arrays.stream(group.numbers("heads")).sum();
                double tails = group.rows() - heads;
                if (group.texts("mint")[0].equals("forged")) {
                  throw new IllegalStateException("a forgery");
                }
                return MetropolisHastings.of(
                    p -> heads * Math.log(p) + tails * Math.log(1 - p),
                    0.5,
                    Proposals.independence(rng -> rng.nextDouble(), p -> 0));
              })
          .numbers("heads")
          .texts("mint")
          .record("p", p -> p);

  private final SparkSession spark = TestSpark.session();

  @Test
  void theEndPointsOfAThousandChainsHaveTheExactPosteriorOfALine() {
    Dataset<Row> points =
        spark
            .read()
            .option("header", true)
            .schema("x double, y double")
            .csv("data/textbook/line.csv");
    List<Row> rows = points.collectAsList();
    RealMatrix design =
        MatrixUtils.createRealMatrix(
            rows.stream().map(row -> new double[] {row.getDouble(0), 1}).toArray(double[][]::new));
    double[] ys = rows.stream().mapToDouble(row -> row.getDouble(1)).toArray();
    RealMatrix prior = MatrixUtils.createRealDiagonalMatrix(new double[] {0.01, 0.01});
    RealMatrix covariance = MatrixUtils.inverse(design.transpose().multiply(design).add(prior));
    double[] mean = covariance.operate(design.preMultiply(ys));

    CustomModel<double[]> line =
        CustomModel.kernelPerGroup(CustomModelTest::lineKernel)
            .numbers("x", "y")
            .record("m", state -> state[0])
            .record("b", state -> state[1])
            .record("task", state -> TaskContext.get().taskAttemptId());
    try (Posterior posterior = Metropolis.model(line).chains(1000).draws(1).fit(points)) {
      Row ends =
          posterior
              .samples()
              .selectExpr(
                  "avg(m)",
                  "avg(b)",
                  "stddev(m)",
                  "stddev(b)",
                  "corr(m, b)",
                  "count(*)",
                  "count(distinct task)")
              .first();
      double[] sd = {Math.sqrt(covariance.getEntry(0, 0)), Math.sqrt(covariance.getEntry(1, 1))};
      for (int i = 0; i < 2; i++) {
        assertThat(ends.getDouble(i)).isCloseTo(mean[i], within(5 * sd[i] / Math.sqrt(1000)));
        assertThat(ends.getDouble(2 + i)).isCloseTo(sd[i], within(5 * sd[i] / Math.sqrt(2000)));
      }
      double rho = covariance.getEntry(0, 1) / sd[0] / sd[1];
      assertThat(ends.getDouble(4))
          .isNegative()
          .isCloseTo(rho, within(5 * (1 - rho * rho) / Math.sqrt(1000)));
      assertThat(ends.getLong(5)).isEqualTo(1000);
      assertThat(ends.getLong(6)).isGreaterThan(1);
    }
  }

  @Test
  void chainsOnSparkAreThoseOfALocalRun(@TempDir Path folder) {
    Metropolis job = Metropolis.model(CustomModel.kernel(NORMAL).record("x", x -> x[0]));
    String output = folder.resolve("out").toString();
    Posterior posterior =
        job.draws(50).seed(7).set("sampler.thin", 3).set("output.path", output).fit(spark);
    assertThat(posterior.samples().orderBy("chain", "draw").collectAsList())
        .extracting(row -> row.<Double>getAs("x"))
        .isEqualTo(
            NORMAL.run(Schedule.of(4, 50).seed(7).thin(3)).states().stream()
                .map(x -> x[0])
                .toList());
  }

  @Test
  void eachGroupGetsItsOwnKernelAndAnExceptionFailsOnlyItsGroup() {
    try (Posterior posterior = Metropolis.model(COIN).by("coin").draws(4000).fit(coins())) {
      List<Row> summary = posterior.summary().orderBy("coin").collectAsList();
      assertThat(summary).hasSize(2);
      assertMean(summary.get(0), 11 / 42.0);
      assertMean(summary.get(1), 21 / 42.0);
      assertThat(posterior.fits().where("status = 'failed'").first().<String>getAs("message"))
          .contains("IllegalStateException: a forgery");
    }
  }

  @Test
  void theInputsOrderDoesNotReachTheModel() {
    CustomModel<double[]> first =
        CustomModel.kernelPerGroup(
                group -> {
                  double centre = group.numbers("ID")[0];
                  return MetropolisHastings.of(
                      x -> -Math.abs(x[0] - centre), new double[1], Proposals.normalStep(3));
                })
            .numbers("ID")
            .record("x", x -> x[0]);
    Metropolis job = Metropolis.model(first).by("coin").draws(20);
    try (Posterior plain = job.fit(coins());
        Posterior reversed = job.fit(coins().orderBy(desc("id")))) {
      assertThat(reversed.samples().collectAsList())
          .containsExactlyInAnyOrderElementsOf(plain.samples().collectAsList());
    }
  }

  @Test
  void aChainOnAFewStatesCanBeOk() {
    double[] mass = {4, 2, 2, 1};
    MetropolisHastings<Integer> ring =
        MetropolisHastings.of(
            state -> Math.log(mass[state]),
            0,
            (state, rng) -> (state + 1 + 2 * rng.nextInt(2)) % 4);
    try (Posterior posterior =
        Metropolis.model(CustomModel.kernel(ring).record("state", state -> state)).fit(spark)) {
      assertMean(posterior.summary().first(), 1);
    }
  }

  @Test
  void aBareDensityIsSampledWithoutAProposalWhateverItsUnits() {
    CustomModel<double[]> model =
        CustomModel.density(
                List.of("wide", "narrow"),
                new double[] {1, 0.001},
                x ->
                    x[1] < 0
                        ? Double.NaN
                        : -Math.pow((x[0] - 300) / 100, 2) / 2 + 4 * Math.log(x[1]) - 1000 * x[1])
            .record("product", x -> x[0] * x[1]);
    try (Posterior posterior = Metropolis.model(model).fit(spark)) {
      List<Row> summary = posterior.summary().orderBy("parameter").collectAsList();
      assertMean(summary.get(0), 0.005);
      assertMean(summary.get(1), 1.5);
      assertMean(summary.get(2), 300);
      assertThat(posterior.fits().first().<String>getAs("kernel")).isEqualTo("adaptive");
    }
  }

  @Test
  void aLambdaThatCannotBeSerialisedIsRefusedWithItsCause() {
    Optional<Double> shift = Optional.of(1.0);
    CustomModel<double[]> model = CustomModel.kernel(NORMAL).record("x", x -> x[0] + shift.get());
    assertThatThrownBy(() -> Metropolis.model(model).fit(spark))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("captures a java.util.Optional, which is not Serializable");
  }

  @Test
  void mistakesAreRefusedBeforeSampling() {
    assertThatThrownBy(() -> Metropolis.model(CustomModel.kernel(NORMAL)).fit(spark))
        .hasMessageContaining("records nothing");
    assertThatThrownBy(() -> Metropolis.model(COIN).fit(spark)).hasMessageContaining("no input");
    assertThatThrownBy(() -> Metropolis.model(COIN.numbers("head")).fit(coins()))
        .hasMessageContaining("Did you mean `heads`?");
    assertThatThrownBy(() -> Metropolis.model(COIN.numbers("mint")).fit(coins()))
        .hasMessageContaining("`mint` cannot be read as numbers");
    assertThatThrownBy(() -> Metropolis.model(COIN).set("sampler.kernel", "nuts").fit(coins()))
        .hasMessageContaining("does not apply");
    assertThatThrownBy(() -> COIN.record("P", p -> p)).hasMessageContaining("recorded twice");
  }

  /** Three coins of 40 flips, of which the first has 10 heads and the second 20. */
  private Dataset<Row> coins() {
    return spark
        .range(120)
        .selectExpr(
            "id",
            "id % 3 as coin",
            "id < 30 * (1 + id % 3) as heads",
            "if(id % 3 = 2, 'forged', 'royal') as mint");
  }

  /** y ~ normal(m x + b, 1), with normal(0, 10) priors. */
  private static MetropolisHastings<double[]> lineKernel(GroupColumns group) {
    double[] x = group.numbers("x");
    double[] y = group.numbers("y");
    return MetropolisHastings.of(
        line -> {
          double squares = (line[0] * line[0] + line[1] * line[1]) / 100;
          for (int i = 0; i < x.length; i++) {
            double residual = y[i] - line[0] * x[i] - line[1];
            squares += residual * residual;
          }
          return -squares / 2;
        },
        new double[2],
        Proposals.normalStep(0.05));
  }

  private static void assertMean(Row summary, double expected) {
    assertThat(summary.<String>getAs("status")).isEqualTo("ok");
    assertThat(summary.<Double>getAs("mean"))
        .isCloseTo(expected, within(5 * summary.<Double>getAs("mcse_mean")));
  }
}
