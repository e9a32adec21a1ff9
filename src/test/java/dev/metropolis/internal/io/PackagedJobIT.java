package dev.metropolis.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.metropolis.Posterior;
import dev.metropolis.cli.Cli;
import dev.metropolis.testing.Sales;
import dev.metropolis.testing.TestSpark;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar under SparkSubmit, with its processes killed as a scheduler would kill them. */
class PackagedJobIT {
  private static final List<String> LOCAL = List.of("--master", "local[2]");

  @TempDir static Path shared;
  private static Path sales;
  private static List<List<String>> undisturbed;

  @TempDir Path folder;

  @BeforeAll
  static void fitUndisturbed() {
    // Large enough to be surveyed on the executors, and to be sampled in many tasks.
    sales = Sales.write(shared.resolve("sales.csv"), 600, 300, 1);
    run(job(shared.resolve("out").toString()));
    undisturbed = tables(shared.resolve("out"));
    assertThat(undisturbed.get(2)).hasSize(600);
  }

  @Test
  void theJarIsSmallAndHoldsOnlyOurPackagesAndTheirLicences() throws IOException {
    File jar = new File(System.getProperty("metropolis.jar"));
    assertThat(jar.length()).isLessThan(10_000_000);
    try (ZipFile zip = new ZipFile(jar)) {
      assertThat(zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .contains("META-INF/LICENSE", "META-INF/NOTICE")
          .anyMatch(name -> name.endsWith("/LICENSE-d3"))
          .anyMatch(name -> name.endsWith("/LICENSE-zrender"))
          .allMatch(name -> name.startsWith("dev/metropolis/") || name.startsWith("META-INF/"));
    }
  }

  @Test
  void theMainJobNeedsOnlyStockSpark() throws Exception {
    Path out = folder.resolve("out");
    List<String> flights = List.of("fit", "jobs/flights.conf", "--output", out.toString());
    try (Submission job = new Submission(folder, List.of(), LOCAL, flights)) {
      job.assertExits(0);
    }
    run(List.of("fit", "jobs/flights.conf", "--output", folder + "/here"));
    assertThat(Sales.sorted(Posterior.read(TestSpark.session(), out.toString()).summary()))
        .isNotEmpty()
        .isEqualTo(Sales.sorted(Posterior.read(TestSpark.session(), folder + "/here").summary()));
  }

  @Test
  void aClusterThatLosesAnExecutorGivesTheSameTables() throws Exception {
    Path out = folder.resolve("out");
    List<String> cluster =
        List.of(
            "--master", "local-cluster[2,1,1024]",
            "--conf", "spark.executor.extraJavaOptions=-XX:+UseSerialGC -XX:TieredStopAtLevel=1",
            "--conf", "spark.scheduler.minRegisteredResourcesRatio=1",
            "--conf", "spark.cores.max=2",
            "--conf", "spark.serializer=org.apache.spark.serializer.KryoSerializer");
    try (Submission job = new Submission(folder, List.of(), cluster, job(out.toString()))) {
      job.await(() -> savedSlices() >= 3);
      assertThat(job.executors()).hasSize(2);
      job.executors().get(0).destroyForcibly();
      assertThat(out).doesNotExist();
      job.assertExits(0);
      assertThat(job.log()).contains("Lost executor");
    }
    assertThat(tables(out)).isEqualTo(undisturbed);
  }

  @Test
  void aDriverKilledWhileSamplingLeavesTheOldResultAndIsResumed() throws Exception {
    Path out = folder.resolve("out");
    List<List<String>> old = fitSomethingElse(out);
    try (Submission job = new Submission(folder, List.of(), LOCAL, job(out.toString()))) {
      job.await(() -> savedSlices() >= 3);
    }
    assertThat(tables(out)).isEqualTo(old);
    rerunAndCompare(out);
  }

  @Test
  void aDriverKilledBetweenTheRenamesLeavesTheOldResultReadable() throws Exception {
    Path out = folder.resolve("out");
    List<List<String>> old = fitSomethingElse(out);
    Path testClasses =
        Path.of(getClass().getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> halting =
        List.of(
            "-D" + FaultyFileSystem.HALT_BEFORE_RENAMING + "=staged",
            "-Dspark.hadoop.fs.faulty.impl=" + FaultyFileSystem.class.getName(),
            "-Dspark.master=local[2]");
    List<String> flags = List.of("--jars", jarOf(testClasses).toString());
    try (Submission job = new Submission(folder, halting, flags, job("faulty:" + out))) {
      job.assertExits(137);
    }
    assertThat(out).doesNotExist();
    assertThat(tables(out)).isEqualTo(old);
    assertThat(run(List.of("show", out.toString())).out()).contains("Köln 0");
    run(
        List.of(
            "predict",
            out.toString(),
            "--input",
            folder + "/old.csv",
            "--output",
            folder + "/scored"));
    rerunAndCompare(out);
  }

  private void rerunAndCompare(Path out) {
    run(job(out.toString()));
    assertThat(tables(out)).isEqualTo(undisturbed);
    assertThat(out.resolve("run.json")).content().containsPattern("\"reused\" ?: [1-9]");
    assertThat(folder.resolve(".out.metropolis")).doesNotExist();
  }

  private List<List<String>> fitSomethingElse(Path out) {
    Path few = Sales.write(folder.resolve("old.csv"), 2, 20, 2);
    run(
        List.of(
            "fit",
            "--input",
            few.toString(),
            "--by",
            "store",
            "--formula",
            "units ~ price",
            "--output",
            out.toString()));
    return tables(out);
  }

  /** A jar of the faulty file system alone. */
  private Path jarOf(Path classes) throws IOException {
    Path jar = folder.resolve("faulty.jar");
    Path source = classes.resolve(getClass().getPackageName().replace('.', '/'));
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar));
        DirectoryStream<Path> files = Files.newDirectoryStream(source, "FaultyFileSystem*")) {
      for (Path file : files) {
        zip.putNextEntry(new ZipEntry(classes.relativize(file).toString()));
        Files.copy(file, zip);
      }
    }
    return jar;
  }

  /** How many tasks have saved groups. */
  private long savedSlices() {
    File[] runs = folder.resolve(".out.metropolis/slices").toFile().listFiles();
    return Stream.ofNullable(runs)
        .flatMap(Stream::of)
        .flatMap(run -> Stream.ofNullable(run.listFiles()).flatMap(Stream::of))
        .filter(file -> !file.getName().startsWith("_") && file.length() > 0)
        .count();
  }

  private static List<String> job(String output) {
    return List.of(
        "fit",
        "--input",
        sales.toString(),
        "--by",
        "store",
        "--formula",
        "units ~ price",
        "--family",
        "gamma",
        "--set",
        "output.samples=20",
        "--set",
        "sampler.draws=250",
        "--set",
        "sampler.min_ess=100",
        "--set",
        "sampler.max_rhat=1.05",
        "--output",
        output);
  }

  private static Cli run(List<String> arguments) {
    Cli run = Cli.run(arguments.toArray());
    assertThat(run.status()).as(run.err()).isZero();
    return run;
  }

  private static List<List<String>> tables(Path out) {
    Posterior posterior = Posterior.read(TestSpark.session(), out.toString());
    return Stream.of(posterior.summary(), posterior.samples(), posterior.fits())
        .map(Sales::sorted)
        .toList();
  }
}
