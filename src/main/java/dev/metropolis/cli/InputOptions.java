package dev.metropolis.cli;

import dev.metropolis.internal.InvalidJobException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that reads an input. */
final class InputOptions {
  @Option(
      names = "--input",
      paramLabel = "PATH",
      order = 1,
      description = "A file, folder or glob: Parquet, CSV, JSON or ORC.")
  @Nullable String path;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      order = 20,
      description = "Any setting, as in sampler.seed=7 or input.table=sales. See docs/settings.md.")
  List<String> assignments = new ArrayList<>();

  Map<String, String> flags() {
    Map<String, String> flags = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String assignment : assignments) {
      int equals = assignment.indexOf('=');
      if (equals < 0) {
        throw new InvalidJobException(
            "--set takes KEY=VALUE, as in --set sampler.seed=7, not `" + assignment + "`.");
      }
      flags.put(assignment.substring(0, equals).strip(), assignment.substring(equals + 1));
    }
    put(flags, "input.path", path);
    return flags;
  }

  /** As {@link #flags}, for a command that takes its other settings from a stored result. */
  Map<String, String> inputFlags(String command) {
    Map<String, String> flags = flags();
    for (String key : flags.keySet()) {
      if (!key.regionMatches(true, 0, "input", 0, "input".length())) {
        throw new InvalidJobException(
            "`"
                + command
                + "` takes only `input` settings, not `"
                + key
                + "`. The rest come from the fit.");
      }
    }
    return flags;
  }

  static void put(Map<String, String> flags, String key, @Nullable String value) {
    if (value != null) {
      flags.put(key, value);
    }
  }
}
