package dev.metropolis.internal.job;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import dev.metropolis.internal.InvalidJobException;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Reads settings from HOCON: a job file, or one value that starts with a bracket. */
final class Hocon {
  private static final int MAX_FILE_BYTES = 4 << 20;
  private static final int MAX_INCLUDE_DEPTH = 20;

  private Hocon() {}

  static List<Setting> readFile(String file) {
    return explained(file, () -> flatten("", parse(Path.of(file), 0).resolve().root(), true));
  }

  static List<Setting> readValue(String path, String value) {
    return explained(
        "`" + path + "`",
        () -> {
          Config parsed = parse("value = " + value, "`" + path + "`", Path.of("value"), 0);
          if (parsed.root().size() > 1) {
            throw new InvalidJobException("`" + path + "` has text after its closing bracket.");
          }
          return flatten(path, parsed.resolve().getValue("value"), false);
        });
  }

  static String render(List<String> items) {
    return items.stream().map(ConfigUtil::quoteString).collect(Collectors.joining(", ", "[", "]"));
  }

  private static List<Setting> explained(String source, Supplier<List<Setting>> reading) {
    try {
      return reading.get();
    } catch (ConfigException | InvalidPathException fault) {
      // The cause is left out, because it would repeat the text without its secrets masked.
      throw new InvalidJobException(
          String.valueOf(fault.getMessage()).replaceFirst(": (\\d+): ", ", line $1: "));
    } catch (StackOverflowError tooDeep) {
      throw new InvalidJobException(source + ": brackets or substitutions nest too deeply.");
    }
  }

  private static Config parse(Path file, int depth) {
    if (depth > MAX_INCLUDE_DEPTH) {
      throw new InvalidJobException(file + ": job files include each other in a circle.");
    }
    if (!Files.exists(file) || Files.isDirectory(file)) {
      throw new InvalidJobException(
          "there is no " + (depth == 0 ? "job" : "included") + " file " + file + ".");
    }
    try {
      if (Files.size(file) > MAX_FILE_BYTES) {
        throw new InvalidJobException(file + " is too large for a job file. Data goes in --input.");
      }
      return parse(Files.readString(file), file.toString(), file, depth);
    } catch (CharacterCodingException notText) {
      throw new InvalidJobException(file + " is not a job file: it is not UTF-8 text.", notText);
    } catch (IOException unreadable) {
      throw new InvalidJobException(
          "cannot read the job file " + file + ": " + unreadable, unreadable);
    }
  }

  private static Config parse(String text, String origin, Path file, int depth) {
    return ConfigFactory.parseString(
        text,
        ConfigParseOptions.defaults()
            .setSyntax(ConfigSyntax.CONF)
            .setOriginDescription(origin)
            .setIncluder(new Includer(file, depth)));
  }

  private static List<Setting> flatten(String path, ConfigValue value, boolean inFile) {
    // A value made of substitutions has a merged origin, which no user would recognise.
    String described = value.origin().withLineNumber(-1).description();
    String origin = inFile && !described.startsWith("merge of") ? described : "";
    if (value instanceof ConfigObject object) {
      if (object.isEmpty() && !path.isEmpty() && !Key.isSection(path) && Key.of(path).isEmpty()) {
        throw Setting.error(origin, Key.unknown(path));
      }
      List<Setting> settings = new ArrayList<>();
      new TreeMap<>(object)
          .forEach(
              (name, member) ->
                  settings.addAll(
                      flatten(path.isEmpty() ? name : path + "." + name, member, inFile)));
      return settings;
    }
    if (value instanceof ConfigList list) {
      List<String> items = list.stream().map(item -> text(path, item, origin)).toList();
      return List.of(Setting.of(path, items, true, origin));
    }
    boolean unset = value.valueType() == ConfigValueType.NULL;
    return List.of(
        Setting.of(path, unset ? List.of() : List.of(text(path, value, origin)), false, origin));
  }

  /** The value as it was typed, so that {@code 007} keeps its zeros. */
  private static String text(String path, ConfigValue value, String origin) {
    return switch (value.valueType()) {
      case STRING, NUMBER, BOOLEAN -> value.atKey("value").getString("value");
      default -> throw Setting.error(origin, "the list `" + path + "` may hold only plain values.");
    };
  }

  /**
   * Looks beside the including file, and unlike the library's own does not pass over a missing one.
   */
  private record Includer(Path including, int depth)
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
      Path file = including.resolveSibling(name);
      Path withSuffix = including.resolveSibling(name + ".conf");
      return parse(
              !Files.isRegularFile(file) && Files.exists(withSuffix) ? withSuffix : file, depth + 1)
          .root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
      return include(context, file.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
      throw new InvalidJobException(including + ": a job may include only files, not URLs.");
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String resource) {
      throw new InvalidJobException(including + ": a job may include only files, not resources.");
    }
  }
}
