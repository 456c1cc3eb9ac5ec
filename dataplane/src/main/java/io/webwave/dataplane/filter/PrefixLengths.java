package io.webwave.dataplane.filter;

import io.webwave.dataplane.wire.Address;
import io.webwave.dataplane.wire.Endpoints;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/**
 * The prefix lengths that are worth trying for a server. Each is a lookup, and few of those in use
 * occur in any one region: an IPv4 /16 or an IPv6 /32, with a port. Regions share slots by hash.
 */
final class PrefixLengths {
  private static final int IPV4_REGION = 96 + 16;
  private static final int IPV6_REGION = 32;
  private static final int SLOTS_PER_REGION = 16;
  private static final int MAX_SLOTS = 1 << 16;
  private static final long GOLDEN_RATIO = 0x9e37_79b9_7f4a_7c15L;

  private final int[][] slots;

  PrefixLengths(List<Rule> rules) {
    List<Rule> narrow = rules.stream().filter(PrefixLengths::isWithinRegion).toList();
    long regions = narrow.stream().mapToLong(PrefixLengths::region).distinct().count();
    int wanted = (int) Math.min(MAX_SLOTS, SLOTS_PER_REGION * regions + 1);
    slots = new int[BitUtil.findNextPositivePowerOfTwo(wanted)][];
    Arrays.fill(
        slots,
        longestFirst(
            rules.stream().filter(r -> !isWithinRegion(r)).mapToInt(r -> r.to().length())));
    for (Rule rule : narrow) {
      int slot = slotOf(region(rule));
      int length = rule.to().length();
      if (IntStream.of(slots[slot]).noneMatch(known -> known == length)) {
        slots[slot] =
            longestFirst(IntStream.concat(IntStream.of(slots[slot]), IntStream.of(length)));
      }
    }
  }

  /** Returns the lengths, longest first. Callers must not change them. */
  int[] of(Endpoints endpoints) {
    return slots[
        slotOf(region(endpoints.serverHigh(), endpoints.serverLow(), endpoints.serverPort()))];
  }

  private static int[] longestFirst(IntStream lengths) {
    return lengths.distinct().map(length -> -length).sorted().map(length -> -length).toArray();
  }

  private static boolean isWithinRegion(Rule rule) {
    return rule.to().length() >= (rule.to().network().isIpv4() ? IPV4_REGION : IPV6_REGION);
  }

  private static long region(Rule rule) {
    return region(rule.to().network().high(), rule.to().network().low(), rule.port());
  }

  private static long region(long high, long low, int port) {
    long network = Address.isIpv4(high, low) ? low >>> 16 : high >>> 32;
    return network << Character.SIZE | port;
  }

  private int slotOf(long region) {
    return (int) ((region * GOLDEN_RATIO) >>> 48) & (slots.length - 1);
  }
}
