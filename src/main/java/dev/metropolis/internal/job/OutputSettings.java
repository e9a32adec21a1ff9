package dev.metropolis.internal.job;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code output} settings.
 *
 * @param samples the most draws to store for each group: 0 for none, {@link #ALL_SAMPLES} for all
 */
public record OutputSettings(
    @Nullable String path,
    int samples,
    double hdi,
    boolean report,
    Mode mode,
    @Nullable Double minOk)
    implements Serializable {

  public static final int ALL_SAMPLES = Integer.MAX_VALUE;

  /** What to do about an earlier result at the path. */
  public enum Mode {
    REPLACE,
    UPDATE,
    ERROR
  }

  public OutputSettings at(String otherPath, Mode otherMode) {
    return new OutputSettings(otherPath, samples, hdi, report, otherMode, minOk);
  }

  static OutputSettings from(Settings settings) {
    return new OutputSettings(
        settings.get(Key.OUTPUT_PATH).map(Setting::filledText).orElse(null),
        settings.get(Key.SAMPLES).map(OutputSettings::samples).orElse(ALL_SAMPLES),
        settings
            .get(Key.HDI)
            .map(hdi -> hdi.number(mass -> mass > 0 && mass < 1, "between 0 and 1, such as 0.95"))
            .orElse(0.95),
        settings.get(Key.REPORT).map(Setting::truth).orElse(true),
        settings
            .get(Key.MODE)
            .map(mode -> mode.oneOf(List.of("replace", "update", "error")))
            .map(word -> Mode.valueOf(word.toUpperCase(Locale.ROOT)))
            .orElse(Mode.REPLACE),
        settings
            .get(Key.MIN_OK)
            .map(gate -> gate.number(share -> share >= 0 && share <= 1, "a share from 0 to 1"))
            .orElse(null));
  }

  private static int samples(Setting setting) {
    return switch (setting.text().strip().toLowerCase(Locale.ROOT)) {
      case "all" -> ALL_SAMPLES;
      case "none" -> 0;
      default -> (int) setting.whole(0, ALL_SAMPLES, "all, none or a number of draws");
    };
  }

  void describe(Map<String, Object> values) {
    values.put(Key.OUTPUT_PATH.path, path);
    values.put(Key.SAMPLES.path, samples == ALL_SAMPLES ? "all" : samples == 0 ? "none" : samples);
    values.put(Key.HDI.path, hdi);
    values.put(Key.REPORT.path, report);
    values.put(Key.MODE.path, mode.name().toLowerCase(Locale.ROOT));
    values.put(Key.MIN_OK.path, minOk);
  }
}
