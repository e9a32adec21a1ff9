package dev.metropolis.internal.io;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The {@code input.*} settings. Option names match in any letter case, as in Spark. */
public record InputSpec(
    @Nullable String path,
    @Nullable String table,
    @Nullable String format,
    Map<String, String> options,
    @Nullable String sql) {

  public InputSpec {
    Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(options);
    options = Collections.unmodifiableMap(anyCase);
  }

  @Override
  public String toString() {
    Secrets secrets = Secrets.in(this);
    String source = path != null ? path : table != null ? table : format;
    return secrets.mask(source == null ? "input.sql" : source);
  }
}
