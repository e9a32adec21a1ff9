package dev.metropolis.cli;

import dev.metropolis.internal.InvalidJobException;
import dev.metropolis.internal.io.Input;
import dev.metropolis.internal.io.Locations;
import dev.metropolis.internal.io.OutputFolder;
import dev.metropolis.internal.io.Secrets;
import dev.metropolis.internal.job.Job;
import dev.metropolis.internal.job.Settings;
import dev.metropolis.internal.predict.Predictions;
import dev.metropolis.internal.predict.Predictor;
import dev.metropolis.internal.spark.FitPlan;
import dev.metropolis.internal.spark.InputFaults;
import dev.metropolis.internal.spark.Results;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "predict",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Score new rows against a result, into Parquet.")
final class PredictCommand implements Runnable {
  private final Console console;

  @Parameters(paramLabel = "OUT", description = "The output folder of a fit.")
  String folder = "";

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FOLDER",
      order = 2,
      description = "Where the scored rows go.")
  String destination = "";

  @Mixin InputOptions options = new InputOptions();

  PredictCommand(Console console) {
    this.console = console;
  }

  @Override
  public void run() {
    Job job = Settings.none().withOptions(options.inputFlags("predict")).toJob();
    if (!job.input().isPresent()) {
      throw new InvalidJobException(
          "There is nothing to score. Give --input, or --set input.table=NAME.");
    }
    Secrets secrets = console.guard(job);
    SparkSession spark = console.spark();
    Results results = Results.read(spark, folder);
    Input input = Input.open(spark, FitPlan.spec(job.input()), Predictor.keyColumns(results));
    console.noteDetected(input.detected());
    Predictions predictions = Predictor.predict(results, input);
    String written;
    try (OutputFolder output =
            OutputFolder.lock(
                spark, destination, OutputFolder.Kind.PREDICTIONS, input.locations());
        ProgressDisplay progress = console.progress()) {
      progress.step("Predicting");
      written =
          InputFaults.explained(
              "Cannot score the input", secrets, () -> write(predictions, output));
    }
    predictions.warnings().forEach(console::warn);
    console.note("Wrote " + written + ".");
  }

  private static String write(Predictions predictions, OutputFolder output) {
    predictions.rows().write().parquet(output.staging().toString());
    output.publish();
    return Locations.display(output.path());
  }
}
