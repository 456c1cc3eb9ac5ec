package io.webwave.dataplane.filter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.webwave.dataplane.http.Ascii;
import io.webwave.dataplane.http.RequestHead;
import io.webwave.dataplane.store.DocumentKey;
import io.webwave.dataplane.wire.Address;
import io.webwave.dataplane.wire.Endpoints;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilterTableTest {
  private static Rule rule(
      String name, String to, String from, String host, String path, Action action) {
    Cidr clients = from == null ? null : Cidr.parse(from);
    return new Rule(
        name,
        Cidr.parse(to),
        80,
        clients,
        host,
        path,
        action,
        Handshake.ORIGIN,
        CacheOptions.NONE,
        false);
  }

  private static Endpoints endpoints(String client, String server) {
    return Endpoints.of(Address.parse(client), 1, Address.parse(server), 80);
  }

  private static RequestHead request(String host, String target) {
    byte[] bytes = Ascii.bytes("GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n");
    RequestHead head = new RequestHead();
    head.parse(new UnsafeBuffer(bytes), 0, bytes.length);
    return head;
  }

  private static final FilterTable TABLE =
      new FilterTable(
          List.of(
              rule("all", "0.0.0.0/0", null, null, null, Action.CACHE),
              rule("six", "fd00::/8", null, null, null, Action.CACHE),
              rule("net", "10.1.0.0/16", null, null, null, Action.CACHE),
              rule("path", "10.1.0.0/16", null, null, "/pool/", Action.CACHE),
              rule("deeper", "10.1.0.0/16", null, null, "/pool/live", Action.PASS),
              rule("glob", "10.1.0.0/16", null, "*.example.org", null, Action.CACHE),
              rule("narrow", "10.1.0.0/16", null, "cdn?.*.example.org", null, Action.CACHE),
              rule("exact", "10.1.0.0/16", null, "A.example.org", null, Action.CACHE),
              rule("lab", "10.1.0.0/16", "10.9.0.0/24", null, null, Action.PASS),
              rule("host", "10.1.0.7", null, null, null, Action.CACHE)),
          List.of());

  @ParameterizedTest
  @CsvSource({
    "10.8.0.1, 10.2.0.1, x, /, all",
    "10.8.0.1, 10.1.0.1, x, /pool, net",
    "10.8.0.1, 10.1.0.1, x, /pool/a, path",
    "10.8.0.1, 10.1.0.1, x, /pool/live.m3u8,",
    "10.8.0.1, 10.1.0.1, example.org, /, net",
    "10.8.0.1, 10.1.0.1, b.example.org.evil, /, net",
    "10.8.0.1, 10.1.0.1, B.Example.ORG:8080, /pool/live, glob",
    "10.8.0.1, 10.1.0.1, cdn1.a.example.b.example.org, /, narrow",
    "10.8.0.1, 10.1.0.1, a.example.org, /, exact",
    "10.8.0.1, 10.1.0.7, a.example.org, /, host",
    "10.9.0.1, 10.1.0.1, x, /,",
    "fd00::2, fd01::1, x, /, six",
    "fd00::2, 2001:db8::1, x, /,"
  })
  void picksTheLongestNetworkThenHostThenPath(
      String client, String server, String host, String target, String winner) {
    Filter filter = TABLE.match(endpoints(client, server), request(host, target));
    assertThat(filter == null ? null : filter.rule().name()).isEqualTo(winner);
  }

  @Test
  void keepsTheFamiliesApart() {
    FilterTable table =
        new FilterTable(List.of(Rule.of("six", Cidr.parse("::/0"), 80, Action.CACHE)), List.of());
    assertThat(table.admit(endpoints("10.0.0.1", "10.0.0.2"))).isNull();
    assertThat(table.admit(endpoints("::2", "::3"))).isEqualTo(Handshake.ORIGIN);
  }

  @Property(seed = "4", tries = 300)
  void agreesWithTryingEveryRuleInTurn(@ForAll long seed, @ForAll boolean ipv4) {
    Random random = new Random(seed);
    String form = ipv4 ? "10.%d.%d.%d" : "fd00:%x:%x::%x";
    Supplier<String> address =
        () -> form.formatted(random.nextInt(4), random.nextInt(4), random.nextInt(256));
    int shortest = random.nextInt(ipv4 ? 24 : 48);
    List<Rule> rules = new ArrayList<>();
    for (int i = random.nextInt(60); i > 0; i--) {
      Cidr to = Cidr.parse(address.get() + "/" + random.nextInt(shortest, ipv4 ? 33 : 65));
      rules.add(Rule.of("r" + i, to, 80 + random.nextInt(2), Action.CACHE));
    }
    FilterTable table = new FilterTable(rules, List.of());
    for (int i = 0; i < 50; i++) {
      Endpoints ends = endpoints(ipv4 ? "10.9.9.9" : "fd09::9", address.get());
      Optional<Rule> expected =
          table.rules().stream()
              .filter(rule -> rule.port() == 80 && rule.to().contains(ends.server()))
              .findFirst();
      assertThat(Optional.ofNullable(table.match(ends, request("x", "/"))).map(Filter::rule))
          .isEqualTo(expected);
    }
  }

  @Test
  void sharesAKeyAndDropsTheQueryWhenTheRuleSaysSo() {
    CacheOptions options = new CacheOptions("Steam", List.of(), true, null);
    Rule rule =
        new Rule(
            "r",
            Cidr.parse("10.0.0.0/8"),
            80,
            null,
            "*.cdn",
            null,
            Action.CACHE,
            Handshake.ORIGIN,
            options,
            false);
    assertThat(
            new Filter(rule).key(endpoints("10.9.9.9", "10.0.0.1"), request("a.cdn", "/x?token=1")))
        .isEqualTo(new DocumentKey(Address.UNSPECIFIED, 80, "@steam", "/x"));
  }

  @ParameterizedTest
  @CsvSource({
    "-a, 10.0.0.0/8, , , , rule name",
    "a, 10.0.0.0/33, , , , from 0 to 32",
    "a, 10.0.0.0/8, ::/0, , , both be IPv4",
    "a, 10.0.0.0/8, , a.org:80, , 'no scheme, port or path'",
    "a, 10.0.0.0/8, , , pool, start with /"
  })
  void refusesARuleThatCouldNeverMatch(
      String name, String to, String from, String host, String path, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> rule(name, to, from, host, path, Action.CACHE))
        .withMessageContaining(cause);
  }
}
