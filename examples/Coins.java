import dev.metropolis.Metropolis;
import dev.metropolis.Posterior;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The tutorial's grouped table, from Java: a posterior for each coin. */
public final class Coins {
  private static final String MODEL =
      """
      param theta ~ beta(1, 1)
      heads ~ bernoulli(theta)
      """;

  private Coins() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> flips =
        spark
            .read()
            .option("header", true)
            .schema("coin string, heads int")
            .csv("data/textbook/coins.csv");

    try (Posterior posterior = Metropolis.model(MODEL).by("coin").fit(flips)) {
      for (Row row : posterior.summary().orderBy("coin").collectAsList()) {
        System.out.printf(
            "%s: %.4f +- %.4f, %s%n",
            row.get(0), row.getAs("mean"), row.getAs("mcse_mean"), row.getAs("status"));
      }
    }
  }
}
