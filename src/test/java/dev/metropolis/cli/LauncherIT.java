package dev.metropolis.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.metropolis.Metropolis;
import dev.metropolis.Posterior;
import dev.metropolis.testing.Sales;
import dev.metropolis.testing.Snapshot;
import dev.metropolis.testing.TestSpark;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs bin/metropolis in a clone of its own, through a link and from another folder. Its Maven only
 * copies the jar that is already built, and its Java can make no class-data archive.
 */
@Tag("launcher")
class LauncherIT {
  @TempDir Path folder;
  private Path clone;
  private Path elsewhere;

  @BeforeEach
  void layOutAClone() throws IOException {
    clone = folder.resolve("a clone");
    elsewhere = Files.createDirectory(folder.resolve("elsewhere"));
    Files.createDirectories(clone.resolve("src/main"));
    Files.createFile(clone.resolve("pom.xml"));
    FileUtils.copyDirectory(new File("conf"), clone.resolve("conf").toFile());
    script(clone.resolve("bin/metropolis"), Files.readString(Path.of("bin/metropolis")));
    Files.createSymbolicLink(elsewhere.resolve("link"), Path.of("../a clone/bin/metropolis"));
    tool(
        "mvn",
        "cp '%s' '%s' target"
            .formatted(
                System.getProperty("metropolis.jar"), System.getProperty("spark.classpath.file")));
    java("printf '%s\\n' \"$@\"");
  }

  @Test
  void itBuildsOnFirstUseAndAfterASourceChange() throws Exception {
    assertThat(launch("--version").err()).contains("Building");
    assertThat(launch("--version").err()).isEmpty();
    Files.setLastModifiedTime(
        clone.resolve("pom.xml"), FileTime.from(Instant.now().plusSeconds(5)));
    tool("mvn", "echo it does not compile; exit 1");
    Cli broken = launch("--version", "--quiet");
    assertThat(broken).isEqualTo(new Cli(1, "", "it does not compile\n"));
  }

  @Test
  void sparksFlagsGoToSparkAndTheRestToUs() throws Exception {
    Cli run =
        launch("fit", "--master=local[3]", "--by", "a b", "--conf", "spark.driver.memory=3g", "-q");
    assertThat(run.out().lines())
        .contains("-Xmx3g")
        .containsSequence("--master", "local[3]", "--conf", "spark.driver.memory=3g")
        .endsWith("fit", "--by", "a b", "-q");
    assertThat(launch("fit", "--master").status()).isEqualTo(2);
    assertThat(launch("fit", "--conf", "sampler.seed=1").err()).contains("--set");
    assertThat(launch("fit", "--conf", "spark.driver.memory=lots").status()).isEqualTo(2);
  }

  @Test
  void oneCoreInItsOwnProcessGivesTheDrawsOfTwo() throws Exception {
    java("exec '" + Path.of(System.getProperty("java.home"), "bin", "java") + "' \"$@\"");
    Path sales = Sales.write(elsewhere.resolve("sales.csv"), 4, 20, 1);
    String job = "input.path = sales.csv, by = store, formula = \"units ~ price\"";
    Path file = Files.writeString(elsewhere.resolve("job.conf"), job);
    Cli run = launch("fit", "job.conf", "--output", "out", "--master", "local[1]", "-q");
    assertThat(run.err()).isEmpty();
    assertThat(run.out()).startsWith("store ").contains("Köln 3").endsWith("4 groups: 4 ok.\n");
    Metropolis twoCores = Metropolis.job(file.toString()).set("input.path", sales);
    assertThat(Snapshot.of(Posterior.read(TestSpark.session(), elsewhere + "/out")))
        .isEqualTo(Snapshot.of(twoCores.fit(TestSpark.session())));
    assertThat(elsewhere.toFile().list())
        .containsExactlyInAnyOrder("link", "sales.csv", "job.conf", "out");
    Cli wrong = launch("fit", "job.conf", "--set", "sampler.sede=1");
    assertThat(wrong.status()).isEqualTo(2);
    assertThat(wrong.err().lines()).singleElement().asString().contains("sampler.seed");
  }

  private void java(String body) throws IOException {
    tool("java", "case \"$*\" in *ArchiveClassesAtExit*) exit 1 ;; esac\n" + body);
  }

  private void tool(String name, String body) throws IOException {
    script(folder.resolve("tools/bin/" + name), "#!/bin/sh\n" + body + "\n");
  }

  private static void script(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }

  private Cli launch(String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("./link"));
    command.addAll(List.of(arguments));
    Path out = folder.resolve("stdout");
    Path err = folder.resolve("stderr");
    ProcessBuilder builder = new ProcessBuilder(command).directory(elsewhere.toFile());
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.matches("LANG|LC_.*|.*JAVA.*_OPT.*"));
    environment.put("JAVA_HOME", folder + "/tools");
    environment.put("PATH", folder + "/tools/bin:" + environment.get("PATH"));
    int status = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start().waitFor();
    return new Cli(status, Files.readString(out), Files.readString(err));
  }
}
