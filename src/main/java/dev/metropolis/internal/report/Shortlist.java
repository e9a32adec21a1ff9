package dev.metropolis.internal.report;

import java.io.Serializable;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The best-ranked groups that fit within a count and a size. The result does not depend on the
 * order in which groups are offered or lists are merged.
 */
final class Shortlist implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int maxCount;
  private final int maxBytes;
  private final TreeMap<Rank, ListedGroup> groups = new TreeMap<>();
  private int bytes;

  /** The best rank that was ever dropped. Nothing behind it may take the room that it left. */
  private @Nullable Rank cutoff;

  /** Lower comes first. */
  record Rank(int tier, double score, String key) implements Comparable<Rank>, Serializable {
    @Override
    public int compareTo(Rank other) {
      int order =
          tier != other.tier
              ? Integer.compare(tier, other.tier)
              : Double.compare(score, other.score);
      return order != 0 ? order : key.compareTo(other.key);
    }
  }

  Shortlist(int maxCount, int maxBytes) {
    this.maxCount = maxCount;
    this.maxBytes = maxBytes;
  }

  /** The group is only built if it stands a chance. */
  void offer(Rank rank, Supplier<ListedGroup> group) {
    if (cutoff == null || rank.compareTo(cutoff) < 0) {
      ListedGroup listed = group.get();
      groups.put(rank, listed);
      bytes += listed.bytes();
      while (bytes > maxBytes || groups.size() > maxCount) {
        cutAt(groups.lastKey());
      }
    }
  }

  void merge(Shortlist other) {
    if (other.cutoff != null && (cutoff == null || other.cutoff.compareTo(cutoff) < 0)) {
      cutAt(other.cutoff);
    }
    other.groups.forEach((rank, group) -> offer(rank, () -> group));
  }

  List<ListedGroup> groups() {
    return List.copyOf(groups.values());
  }

  private void cutAt(Rank rank) {
    cutoff = rank;
    while (!groups.isEmpty() && groups.lastKey().compareTo(rank) >= 0) {
      bytes -= groups.pollLastEntry().getValue().bytes();
    }
  }
}
