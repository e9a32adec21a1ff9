package dev.metropolis.internal.spark;

import dev.metropolis.internal.io.Locations;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.StructType;

/**
 * Writes the four tables of a result as Parquet. Each attempt of a task writes files of its own
 * beside the folder, and the driver moves in those of the attempts that Spark accepted.
 */
final class TableWriter {
  private static final long FILE_BYTES = 64 << 20;
  private static final int SUMMARY_ROW_BYTES = 128;

  private final Results results;
  private final Path folder;
  private final long summaryBytes;
  private final long drawBytes;

  private TableWriter(Results results, Path folder) {
    this.results = results;
    this.folder = folder;
    RunRecord.Counts counts = results.run().counts();
    Tables tables = results.tables();
    drawBytes = counts.series() * tables.stored().count() * Double.BYTES;
    boolean hidesDraws = tables.visible().size() < tables.quantities().size();
    summaryBytes =
        (counts.series() + counts.groups()) * SUMMARY_ROW_BYTES + (hidesDraws ? drawBytes / 2 : 0);
  }

  /** The folder's parent must be the run's own. */
  static void write(Results results, Path folder, SharedFiles shared) {
    TableWriter writer = new TableWriter(results, folder);
    if (results instanceof SampledResults sampled && TableFile.canHold(results.keys().schema())) {
      try {
        writer.writeColumns(sampled, shared);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    } else {
      writer.writeRows();
    }
  }

  private void writeRows() {
    JavaRDD<Row> state = results.state().map(record -> RowFactory.create((Object) record));
    append(results.fits(), "fits", summaryBytes);
    append(results.summary(), "summary", summaryBytes);
    append(results.spark().createDataFrame(state, StoredResults.STATE), "_state", summaryBytes);
    append(results.samples(), "samples", drawBytes);
  }

  private void append(Dataset<Row> table, String name, long bytes) {
    table
        .coalesce(files(bytes))
        .write()
        .mode(SaveMode.Append)
        .parquet(new Path(folder, name).toString());
  }

  private void writeColumns(SampledResults sampled, SharedFiles shared) throws IOException {
    Path attempts = new Path(folder.getParent(), "attempts");
    Task task = new Task(sampled.tables(), attempts.toString(), shared, sampled.spark().version());
    FileSystem files = shared.of(folder);
    files.mkdirs(attempts);
    moveIn(
        files,
        attempts,
        List.of("fits", "summary", "_state"),
        sampled
            .state()
            .coalesce(files(summaryBytes))
            .mapPartitions(task::writeSummaries)
            .collect());
    JavaRDD<byte[]> draws =
        drawBytes == 0
            ? JavaSparkContext.fromSparkContext(sampled.spark().sparkContext())
                .parallelize(List.of(), 1)
            : sampled.records().coalesce(files(drawBytes));
    moveIn(files, attempts, List.of("samples"), draws.mapPartitions(task::writeSamples).collect());
    sampled.borrowedSamples().ifPresent(borrowed -> append(borrowed, "samples", drawBytes));
  }

  private void moveIn(FileSystem files, Path attempts, List<String> tables, List<String> names)
      throws IOException {
    for (String table : tables) {
      files.mkdirs(new Path(folder, table));
      for (String name : names) {
        Path to = new Path(new Path(folder, table), name);
        if (!files.rename(new Path(attempts, table + name), to)) {
          throw new IOException("Could not move a file to " + Locations.display(to));
        }
      }
    }
  }

  private static int files(long bytes) {
    return (int) Math.min(Integer.MAX_VALUE, 1 + bytes / FILE_BYTES);
  }

  /** Each method returns the name that its files are to have. */
  private record Task(Tables tables, String attempts, SharedFiles files, String sparkVersion)
      implements Serializable {
    Iterator<String> writeSummaries(Iterator<byte[]> records) throws IOException {
      String name = newName();
      Schemas schemas = tables.schemas();
      try (TableFile fits = create("fits" + name, schemas.fits());
          TableFile summary = create("summary" + name, schemas.summary());
          TableFile state = create("_state" + name, StoredResults.STATE)) {
        while (records.hasNext()) {
          byte[] record = records.next();
          GroupResult group = GroupResult.fromBytes(record);
          fits.add(tables.fitsRow(group));
          for (Row row : tables.summaryRows(group)) {
            summary.add(row);
          }
          state.add(RowFactory.create((Object) record));
        }
        fits.finish();
        summary.finish();
        state.finish();
      }
      return List.of(name).iterator();
    }

    Iterator<String> writeSamples(Iterator<byte[]> records) throws IOException {
      String name = newName();
      SampleColumns columns = new SampleColumns(tables);
      try (TableFile samples = create("samples" + name, tables.schemas().samples())) {
        while (records.hasNext()) {
          columns.add(GroupResult.fromBytes(records.next()), samples);
        }
        samples.finish();
      }
      return List.of(name).iterator();
    }

    private TableFile create(String name, StructType schema) throws IOException {
      Path file = new Path(attempts, name);
      return new TableFile(files.of(file).create(file), schema, sparkVersion);
    }

    private static String newName() {
      return String.format(
          Locale.ROOT, "part-%05d-%s.parquet", TaskContext.getPartitionId(), UUID.randomUUID());
    }
  }
}
