package io.webwave.dataplane.filter;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;

import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.wire.Address;
import io.webwave.dataplane.wire.Endpoints;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rules compiled for matching. Immutable: a change builds a new table, which workers pick up
 * between bursts. A match costs one hash lookup for each prefix length in use near the server.
 */
public final class FilterTable {
  public static final int MAX_RULES = 65_536;

  /** The order in which rules are tried. Between equals, exempting is the safer choice. */
  private static final Comparator<Rule> MOST_SPECIFIC_FIRST =
      comparingInt((Rule rule) -> rule.to().length())
          .thenComparingInt(rule -> rule.host() == null ? -1 : HostGlob.specificity(rule.host()))
          .thenComparingInt(rule -> rule.pathPrefix() == null ? 0 : rule.pathPrefix().length())
          .thenComparingInt(rule -> rule.from() == null ? -1 : rule.from().length())
          .thenComparing(rule -> !rule.inherited())
          .thenComparing(rule -> rule.action() == Action.PASS)
          .reversed()
          .thenComparing(comparing(Rule::name));

  public static final FilterTable EMPTY = new FilterTable(List.of(), List.of());

  private final List<Rule> rules;
  private final Destinations destinations;
  private final PrefixLengths prefixLengths;
  private final Address[] ownAddresses;
  private final boolean hasOwnPass;

  /**
   * Compiles {@code rules}.
   *
   * @param ownAddresses the box's addresses, whose connections are its fills and always pass
   */
  public FilterTable(Collection<Rule> rules, Collection<Address> ownAddresses) {
    if (rules.size() > MAX_RULES) {
      throw new IllegalArgumentException("a node holds at most " + MAX_RULES + " rules");
    }
    this.rules = rules.stream().sorted(MOST_SPECIFIC_FIRST).toList();
    this.destinations = new Destinations(this.rules);
    this.prefixLengths = new PrefixLengths(this.rules);
    this.ownAddresses = ownAddresses.toArray(Address[]::new);
    this.hasOwnPass = rules.stream().anyMatch(r -> r.action() == Action.PASS && !r.inherited());
  }

  /** Returns the rules, most specific first. */
  public List<Rule> rules() {
    return rules;
  }

  /** Returns whether {@code address} is one of the box's own. */
  public boolean isOwn(Address address) {
    return isOwn(address.high(), address.low());
  }

  private boolean isOwn(long high, long low) {
    for (Address own : ownAddresses) {
      if (own.low() == low && own.high() == high) {
        return true;
      }
    }
    return false;
  }

  /** Returns who should answer a SYN, or null if no request on that connection could be taken. */
  public @Nullable Handshake admit(Endpoints endpoints) {
    boolean someRequestsPass = false;
    for (int length : prefixLengths.of(endpoints)) {
      for (Filter filter : destinations.find(endpoints, length)) {
        if (!filter.matches(endpoints)) {
          continue;
        }
        if (filter.rule().action() != Action.PASS) {
          if (isOwn(endpoints.clientHigh(), endpoints.clientLow())) {
            return null;
          }
          // A request can pass untouched only on a connection that the origin knows.
          return someRequestsPass ? Handshake.ORIGIN : filter.rule().handshake();
        }
        if (filter.matchesEveryRequest()) {
          return null;
        }
        someRequestsPass = true;
      }
    }
    return null;
  }

  /** Returns whether no rule for this server looks at a request's client or its path. */
  public boolean goesByHostAlone(Endpoints endpoints) {
    for (int length : prefixLengths.of(endpoints)) {
      for (Filter filter : destinations.find(endpoints, length)) {
        if (filter.rule().from() != null || filter.rule().pathPrefix() != null) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Returns the most specific filter that matches, or null if none does or that one exempts. An
   * inherited rule also yields, however specific it is, where the node's own rules would exempt.
   */
  public @Nullable Filter match(Endpoints endpoints, RequestHead request) {
    Filter inherited = null;
    for (int length : prefixLengths.of(endpoints)) {
      for (Filter filter : destinations.find(endpoints, length)) {
        Rule rule = filter.rule();
        if ((inherited != null && rule.inherited())
            || !filter.matches(endpoints)
            || !filter.matches(request)) {
          continue;
        }
        if (rule.action() == Action.PASS) {
          return null;
        }
        if (!rule.inherited() || !hasOwnPass) {
          return inherited != null ? inherited : filter;
        }
        inherited = filter;
      }
    }
    return inherited;
  }
}
