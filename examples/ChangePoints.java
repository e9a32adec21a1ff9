import dev.metropolis.CustomModel;
import dev.metropolis.GroupColumns;
import dev.metropolis.Metropolis;
import dev.metropolis.Posterior;
import dev.metropolis.mcmc.MetropolisHastings;
import dev.metropolis.mcmc.Proposal;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * On which day did each sensor's readings jump? The unknown is a whole number, which model text
 * cannot declare, so each group gets a kernel of our own. The readings are simulated: sensor n
 * jumps from 0 to 1.5 on day 20 n, in noise of sd 1.
 */
public final class ChangePoints {
  private static final int DAYS = 100;
  private static final double JUMP = 1.5;

  private ChangePoints() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> readings =
        spark
            .range(0, 3 * DAYS, 1, 1)
            .selectExpr("1 + id % 3 AS sensor", "id DIV 3 AS day")
            .selectExpr("*", "if(day >= 20 * sensor, " + JUMP + ", 0) + randn(1) AS reading");

    CustomModel<Integer> model =
        CustomModel.kernelPerGroup(ChangePoints::kernel)
            .numbers("day", "reading")
            .record("change", day -> day);

    try (Posterior posterior =
        Metropolis.model(model).by("sensor").set("sampler.thin", 20).fit(readings)) {
      for (Row row : posterior.summary().orderBy("sensor").collectAsList()) {
        System.out.printf(
            "sensor %s: %.1f +- %.1f, %s%n",
            row.get(0), row.getAs("mean"), row.getAs("sd"), row.getAs("status"));
      }
    }
  }

  private static MetropolisHastings<Integer> kernel(GroupColumns group) {
    double[] days = group.numbers("day");
    double[] readings = group.numbers("reading");
    Proposal<Integer> nearby = (day, rng) -> day + rng.nextInt(-5, 6);
    return MetropolisHastings.dispersed(
        change -> logDensity(change, days, readings), rng -> rng.nextInt(DAYS), nearby);
  }

  /** Before the readings are seen, every day is as likely as any other. */
  private static double logDensity(int change, double[] days, double[] readings) {
    if (change < 0 || change >= DAYS) {
      return Double.NEGATIVE_INFINITY;
    }
    double squares = 0;
    for (int i = 0; i < days.length; i++) {
      double error = readings[i] - (days[i] >= change ? JUMP : 0);
      squares += error * error;
    }
    return -squares / 2;
  }
}
