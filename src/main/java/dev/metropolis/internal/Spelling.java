package dev.metropolis.internal;

import java.util.Collection;
import java.util.Locale;

/** Suggests the known name that a mistyped one was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** Returns " Did you mean `x`?", or nothing where no known name is near. */
  public static String suggestion(String typed, Collection<String> known) {
    String wanted = typed.toLowerCase(Locale.ROOT);
    int least = Math.min(wanted.length(), Math.max(2, wanted.length() / 3) + 1);
    String suggestion = "";
    for (String name : known) {
      if (Math.abs(name.length() - wanted.length()) < least) {
        int distance = edits(wanted, name.toLowerCase(Locale.ROOT));
        if (distance < least) {
          least = distance;
          suggestion = " Did you mean `" + name + "`?";
        }
      }
    }
    return suggestion;
  }

  /** Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] costs = new int[to.length() + 1];
    for (int j = 0; j < costs.length; j++) {
      costs[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = costs[0];
      costs[0] = i;
      for (int j = 1; j < costs.length; j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = costs[j];
        costs[j] = Math.min(replace, Math.min(costs[j], costs[j - 1]) + 1);
      }
    }
    return costs[to.length()];
  }
}
