package dev.metropolis.internal.io;

import java.net.URI;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Chooses the reader for an input. */
final class Sources {
  private Sources() {}

  static Input open(SparkSession spark, InputSpec spec, List<String> keys) {
    DataFrameReader reader = spark.read();
    String path = String.valueOf(spec.path());
    String format =
        spec.format() != null ? spec.format() : path.endsWith(".csv") ? "csv" : "parquet";
    reader
        .format(format)
        .option("header", true)
        .option("inferSchema", true)
        .options(spec.options());
    Dataset<Row> rows = spec.table() != null ? reader.table(spec.table()) : reader.load(path);
    if (spec.sql() != null) {
      rows.createOrReplaceTempView("input");
      rows = spark.sql(spec.sql());
    }
    return new Input(rows, Map.of("format", format), List.of());
  }

  static String pathOfUri(String uri) {
    return new Path(URI.create(uri)).toString();
  }
}
