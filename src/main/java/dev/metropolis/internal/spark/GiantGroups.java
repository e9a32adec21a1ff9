package dev.metropolis.internal.spark;

import dev.metropolis.internal.model.Layout;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Finds the groups that are too large for a task, and hands each to the {@link SpreadSampler}. */
final class GiantGroups {
  private final FitPlan plan;
  private final Recorder recorder;
  private final Progress progress;

  GiantGroups(FitPlan plan, Recorder recorder, Progress progress) {
    this.plan = plan;
    this.recorder = recorder;
    this.progress = progress;
  }

  /** Their records by key. Their rows are taken out of the census. */
  Map<String, byte[]> fit(JavaRDD<byte[]> packs, Census census, @Nullable JavaRDD<byte[]> earlier) {
    Map<String, byte[]> records = new TreeMap<>();
    FitPlan.Spreading spreading = plan.spreading();
    if (spreading == null || census.mostRowsInABucket() <= spreading.rows()) {
      return records;
    }
    Map<String, Long> giants = find(packs, census, spreading.rows());
    giants.forEach(
        (key, rows) -> {
          progress.step("Sampling large group " + (records.size() + 1) + " of " + giants.size());
          // Its own copy spares each pass from reading every other group.
          boolean alone = census.groups() == 1;
          JavaRDD<byte[]> own =
              alone ? packs : Sampling.cache(packs.map(pack -> only(key, pack)), "large group");
          try {
            records.put(key, record(key, own, spreading.sampler(), earlier));
          } finally {
            if (!alone) {
              own.unpersist(false);
            }
          }
          census.forget(key, rows);
        });
    return records;
  }

  /** A bucket may hold several groups, so those in the full buckets are counted one by one. */
  private static Map<String, Long> find(JavaRDD<byte[]> packs, Census census, long mostRows) {
    BitSet full = new BitSet(Census.BUCKETS);
    for (int bucket = 0; bucket < Census.BUCKETS; bucket++) {
      full.set(bucket, census.rows(bucket) > mostRows);
    }
    return new TreeMap<>(
        packs
            .flatMap(pack -> Block.all(pack).iterator())
            .filter(block -> full.get(Census.bucket(block.key())))
            .mapToPair(block -> new Tuple2<>(block.key(), (long) block.rows()))
            .reduceByKey(Long::sum)
            .filter(group -> group._2() > mostRows)
            .collectAsMap());
  }

  private byte[] record(
      String key, JavaRDD<byte[]> packs, SpreadSampler sampler, @Nullable JavaRDD<byte[]> earlier) {
    Layout layout = plan.sampler().layout();
    JavaRDD<Group> pieces =
        packs
            .flatMap(pack -> Block.all(pack).iterator())
            .filter(block -> block.key().equals(key))
            .map(block -> Group.of(List.of(block), layout));
    byte[] sum =
        pieces
            .map(piece -> Serialized.write(piece.totals()))
            .reduce((one, other) -> Serialized.write(totals(one).add(totals(other))));
    GroupTotals totals = totals(sum);
    return recorder.record(
        key,
        totals,
        print ->
            earlier != null
                && earlier.map(GroupResult::fingerprintOf).filter(print::equals).count() > 0,
        () ->
            sampler.fit(
                key, pieces.map(Group::rows).filter(rows -> rows.count() > 0), totals.rows()));
  }

  private static GroupTotals totals(byte[] serialized) {
    return Serialized.read(serialized, GroupTotals.class);
  }

  private static byte[] only(String key, byte[] pack) {
    ByteWriter own = new ByteWriter(0);
    Block.all(pack).stream()
        .filter(block -> block.key().equals(key))
        .forEach(block -> block.copyTo(own));
    return own.toArray();
  }
}
