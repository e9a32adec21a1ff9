package dev.metropolis;

import java.util.concurrent.TimeUnit;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One group's four chains of a million steps each, on one core and on two. Chains are tasks, so the
 * ratio of the times should be near 2. Run it from the project's root.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgsAppend = {"@conf/jvm.options", "-Dlog4j2.configurationFile=conf/log4j2.properties"})
@Warmup(iterations = 2)
@Measurement(iterations = 3)
public class LongChainsBenchmark {
  private static final Metropolis JOB =
      Metropolis.model("param a, b ~ normal(0, 5)\nup ~ bernoulli_logit(a + b * x)")
          .set("sampler.kernel", "random-walk")
          .set("sampler.scale", 0.3)
          .set("sampler.thin", 1000);

  @Param({"1", "2"})
  public int cores;

  private SparkSession spark;
  private Dataset<Row> rows;

  @Setup
  public void start() {
    spark =
        SparkSession.builder()
            .master("local[" + cores + "]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .getOrCreate();
    rows = spark.range(0, 200, 1, 1).selectExpr("sin(id) AS x", "rand(1) < 0.4 AS up");
  }

  @Benchmark
  public Row fourChains() {
    try (Posterior posterior = JOB.fit(rows)) {
      return posterior.fits().first();
    }
  }

  @TearDown
  public void stop() {
    spark.stop();
  }
}
