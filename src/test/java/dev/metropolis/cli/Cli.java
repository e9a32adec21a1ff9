package dev.metropolis.cli;

import dev.metropolis.testing.TestSpark;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** A command that has run in the tests' own Spark session. */
public record Cli(int status, String out, String err) {
  public static Cli run(Object... arguments) {
    TestSpark.session();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Console console = new Console(new PrintWriter(out), new PrintWriter(err), 0);
    int status =
        Main.run(console, Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Cli(status, out.toString(), err.toString());
  }
}
