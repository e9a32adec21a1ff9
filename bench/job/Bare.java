import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import org.apache.spark.sql.SparkSession;

/** The least that a grouped Spark job does: reads flights from IN, shuffles them, writes OUT. */
public final class Bare {
  private Bare() {}

  public static void main(String[] arguments) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      spark
          .read()
          .parquet(arguments[0])
          .repartition(col("origin"), col("destination"))
          .write()
          .mode("overwrite")
          .parquet(arguments[1]);
    }
  }
}
