import java.io.IOException;
import org.apache.spark.sql.SparkSession;

/** Writes simulated rows of logistic regressions as Parquet: GROUPS ROWS_EACH FOLDER. */
public final class Simulate {
  private Simulate() {}

  public static void main(String[] arguments) throws IOException {
    long groups = Long.parseLong(arguments[0]);
    long rows = groups * Long.parseLong(arguments[1]);
    // Groups are interleaved, so no task reads a whole one. Their coefficients lie in (-1, 1).
    String query =
        """
        SELECT g, x1, x2, x3, x4,
          int(rand(5) < 1 / (1 + exp(-(sin(g) + sin(2 * g) * x1 + sin(3 * g) * x2
            + sin(5 * g) * x3 + sin(7 * g) * x4)))) AS y
        FROM (SELECT id %% %d AS g, randn(1) x1, randn(2) x2, randn(3) x3, randn(4) x4
          FROM range(0, %d, 1, 4))
        """;
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      spark.sql(query.formatted(groups, rows)).write().mode("overwrite").parquet(arguments[2]);
    }
  }
}
