package dev.metropolis.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A pack that is being filled. Rows are appended as they come and sorted into blocks at the end,
 * which is kinder to the cache and the collector than a growing buffer for each group.
 */
final class OpenPack {
  /** Roughly what the heap holds for a group, besides its rows. */
  private static final int GROUP_BYTES = 150;

  private final GroupKeys keys;
  private final Map<@Nullable Object, OpenBlock> byIdentity = new HashMap<>();
  private final List<OpenBlock> blocks = new ArrayList<>();
  private final ByteWriter cells = new ByteWriter(1 << 16);
  private int[] blockOfRow = new int[1024];
  private int[] endOfRow = new int[1024];
  private int rows;
  private int keyBytes;

  /** What is known of one group's rows so far. */
  static final class OpenBlock {
    private final int number;
    private final String key;
    private int rows;
    private int bytes;
    int dropped;
    @Nullable String fault;

    private OpenBlock(int number, String key) {
      this.number = number;
      this.key = key;
    }
  }

  OpenPack(GroupKeys keys) {
    this.keys = keys;
  }

  /** About how much of the heap the pack takes. */
  int held() {
    return cells.size() + 2 * Integer.BYTES * rows + GROUP_BYTES * blocks.size() + keyBytes;
  }

  OpenBlock blockOf(Row row) {
    Object identity = keys.identity(row);
    OpenBlock block = byIdentity.get(identity);
    if (block == null) {
      block = new OpenBlock(blocks.size(), keys.text(row));
      byIdentity.put(identity, block);
      blocks.add(block);
      keyBytes += block.key.length();
    }
    return block;
  }

  /** Where a row's cells go, before {@link #endRow}. */
  ByteWriter cells() {
    return cells;
  }

  void endRow(OpenBlock block) {
    if (rows == blockOfRow.length) {
      blockOfRow = Arrays.copyOf(blockOfRow, 2 * rows);
      endOfRow = Arrays.copyOf(endOfRow, 2 * rows);
    }
    block.rows++;
    block.bytes += cells.size() - startOf(rows);
    blockOfRow[rows] = block.number;
    endOfRow[rows++] = cells.size();
  }

  /** Returns the pack's bytes, and starts the next. */
  byte[] close() {
    ByteWriter pack = new ByteWriter(cells.size() + 16 * blocks.size() + keyBytes);
    int[] places = new int[blocks.size()];
    for (OpenBlock block : blocks) {
      Block.writeHeader(pack, block.key, block.rows, block.dropped, block.fault, block.bytes);
      places[block.number] = pack.size();
      pack.skip(block.bytes);
    }
    scatter(pack.array(), places);
    byIdentity.clear();
    blocks.clear();
    cells.clear();
    rows = 0;
    keyBytes = 0;
    return pack.toArray();
  }

  private void scatter(byte[] pack, int[] places) {
    byte[] source = cells.array();
    for (int row = 0; row < rows; row++) {
      int start = startOf(row);
      int length = endOfRow[row] - start;
      System.arraycopy(source, start, pack, places[blockOfRow[row]], length);
      places[blockOfRow[row]] += length;
    }
  }

  private int startOf(int row) {
    return row == 0 ? 0 : endOfRow[row - 1];
  }
}
