package dev.metropolis.internal.job;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code input} settings. At most one of path and table is set. */
public record InputSettings(
    @Nullable String path,
    @Nullable String table,
    @Nullable String format,
    Map<String, String> options,
    @Nullable String sql)
    implements Serializable {

  public static final InputSettings NONE = new InputSettings(null, null, null, Map.of(), null);

  /** Whether there is anything to read. A source such as JDBC has a format and no path. */
  public boolean isPresent() {
    return path != null || table != null || format != null || sql != null;
  }

  /** What still applies where a DataFrame stands in for the path or table. */
  public InputSettings onlySql() {
    return new InputSettings(null, null, null, Map.of(), sql);
  }

  static InputSettings from(Settings settings) {
    Setting table = settings.get(Key.INPUT_TABLE).orElse(null);
    if (table != null && settings.get(Key.INPUT_PATH).isPresent()) {
      throw table.error("and `input.path` are both set. Keep one.");
    }
    return new InputSettings(
        settings.get(Key.INPUT_PATH).map(Setting::filledText).orElse(null),
        table == null ? null : table.filledText(),
        settings.get(Key.INPUT_FORMAT).map(Setting::filledText).orElse(null),
        settings.entries(Key.INPUT_OPTIONS),
        settings.get(Key.INPUT_SQL).map(Setting::filledText).orElse(null));
  }

  void describe(Map<String, Object> values) {
    values.put(Key.INPUT_PATH.path, path);
    values.put(Key.INPUT_TABLE.path, table);
    values.put(Key.INPUT_FORMAT.path, format);
    options.forEach((name, value) -> values.put(Key.INPUT_OPTIONS.path + "." + name, value));
    values.put(Key.INPUT_SQL.path, sql);
  }
}
