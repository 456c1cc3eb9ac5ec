package io.webwave.dataplane.worker;

import static io.webwave.dataplane.stats.WorkerCounter.EXPRESS_HITS;
import static io.webwave.dataplane.stats.WorkerCounter.FAST_HITS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.webwave.dataplane.channel.Sighting;
import io.webwave.dataplane.filter.Action;
import io.webwave.dataplane.filter.CacheOptions;
import io.webwave.dataplane.filter.Cidr;
import io.webwave.dataplane.filter.FilterTable;
import io.webwave.dataplane.filter.Handshake;
import io.webwave.dataplane.filter.Rule;
import io.webwave.dataplane.http.Provenance;
import io.webwave.dataplane.offline.Dialogue;
import io.webwave.dataplane.offline.Link;
import io.webwave.dataplane.offline.Offer;
import io.webwave.dataplane.offline.TcpFrame;
import io.webwave.dataplane.store.Audience;
import io.webwave.dataplane.store.DocumentKey;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A request that looks like an earlier one gets what it would have got without that. */
class HabitTest extends Scenario {
  private int port;

  @BeforeEach
  void storeDocuments() {
    store("/a", "a");
    store("/b", "b");
  }

  private Dialogue resting(Link link) {
    Dialogue client = new Dialogue(rig, link, ++port).handshake(Offer.MODERN);
    assertThat(ask(client, get("/a"))).isNotEmpty();
    return client;
  }

  /** Returns a connection on which the usual request has been answered often enough. */
  private Dialogue habitual() {
    Dialogue client = resting(Link.IPV4);
    long before = rig.count(EXPRESS_HITS);
    for (int i = 0; i < 3; i++) {
      assertThat(ask(client, get("/a"))).isEqualTo(hit("a"));
    }
    assertThat(rig.count(EXPRESS_HITS)).isEqualTo(before + 3);
    return client;
  }

  private static String ask(Dialogue client, String request) {
    client.send(request);
    return client.read();
  }

  private void assertNoHit(Dialogue client, String request) {
    long before = rig.count(FAST_HITS);
    client.send(request);
    assertThat(rig.count(FAST_HITS)).isEqualTo(before);
  }

  private static Rule rule(String from, String path, Action action, CacheOptions options) {
    Cidr clients = from == null ? null : Cidr.parse(from);
    return new Rule(
        "other", WEB.to(), 80, clients, null, path, action, Handshake.ORIGIN, options, false);
  }

  @Test
  void targetsOfEveryLengthFindTheirOwnDocuments() {
    Dialogue client = habitual();
    for (int length = 0; length < 70; length++) {
      store("/" + "x".repeat(length), "" + length);
    }
    for (int length = 0; length < 70; length++) {
      assertThat(ask(client, get("/" + "x".repeat(length)))).isEqualTo(hit("" + length));
    }
    assertThat(rig.count(EXPRESS_HITS)).isEqualTo(73);
  }

  @Test
  void anotherHostOrServerHasItsOwnDocuments() {
    Link next = Link.between("198.18.0.2", "198.18.1.99");
    store(key(next, "/a"), "next");
    store(new DocumentKey(Link.IPV4.destination(), 80, "example.net", "/a"), "net");
    Dialogue ofNext = resting(next);

    assertThat(ask(habitual(), get("/a").replace(".org", ".net"))).isEqualTo(hit("net"));
    habitual();
    assertThat(ask(ofNext, get("/a"))).isEqualTo(hit("next"));
  }

  @Test
  void aChangeOfTheRulesHoldsForTheNextRequest() {
    Dialogue client = habitual();
    rig.rules(WEB, rule(null, "/a", Action.PASS, CacheOptions.NONE));

    assertNoHit(client, get("/a"));
  }

  @Test
  void replacedRulesAreLetGo() {
    Dialogue client = habitual();
    WeakReference<FilterTable> replaced = new WeakReference<>(rig.dataplane().filters());
    rig.rules(WEB);
    client.send(client.fromClient());

    System.gc();

    assertThat(replaced.get()).isNull();
  }

  @Test
  void anExemptPathIsNoHitAfterOthers() {
    rig.rules(WEB, rule(null, "/b", Action.PASS, CacheOptions.NONE));

    assertNoHit(habitual(), get("/b"));
  }

  @Test
  void anExemptClientGetsNoHitAfterOthers() {
    Dialogue exempt = resting(Link.between("198.18.0.9", Link.IPV4.destination().toString()));
    rig.rules(WEB, rule("198.18.0.9/32", null, Action.PASS, CacheOptions.NONE));
    habitual();

    assertNoHit(exempt, get("/a"));
  }

  @Test
  void anIgnoredQueryStaysIgnored() {
    store("/b?1", "stored under another rule");
    rig.rules(rule(null, null, Action.CACHE, new CacheOptions(null, List.of(), true, null)));

    assertThat(ask(habitual(), get("/b?1"))).isEqualTo(hit("b"));
    assertThat(rig.count(EXPRESS_HITS)).isEqualTo(4);
    assertNoHit(habitual(), get("/b?1#2"));
  }

  /** Such keys can come from elsewhere than a request. */
  @ParameterizedTest
  @ValueSource(strings = {"b", "/b#c", "/b c", "/b\177", "/c HTTP/1.1\r\nHost: x\r\n\r\nGET /d"})
  void whatIsNoTargetFindsNothingThoughItIsAKey(String target) {
    store(target, "wrong");

    assertNoHit(habitual(), get(target));
  }

  @Test
  void twoRequestsInASegmentGetTwoAnswers() {
    assertThat(ask(habitual(), get("/b") + get("/a"))).isEqualTo(hit("b") + hit("a"));
  }

  @Test
  void aDamagedRequestIsNotAnswered() {
    byte[] frame = habitual().fromClient().text(get("/a")).bytes();
    frame[frame.length - get("/a").length() + "GET /".length()] = 'b';

    rig.fromClients(frame);

    assertThat(rig.toClients()).isEmpty();
  }

  @Test
  void aHitIsReportedWithItsOwnKeyAndFields() {
    Dialogue client = habitual();
    ask(client, get("/a", "User-Agent: one", "Referer: there"));
    ask(client, get("/b", "User-Agent: one", "Referer: there"));

    Sighting.Hit report = (Sighting.Hit) last(control.sightings);
    assertThat(report.key()).isEqualTo(key(Link.IPV4, "/b"));
    assertThat(report.provenance()).isEqualTo(new Provenance("there", "one"));
    assertThat(rig.count(EXPRESS_HITS)).isEqualTo(5);
  }

  @Test
  void moreKindsOfClientThanHabitsEachGetTheirVariantInFullBursts() {
    int kinds = 100;
    for (int kind = 0; kind < kinds; kind++) {
      rig.store(
          key(Link.IPV4, "/v"),
          ("" + kind).getBytes(ISO_8859_1),
          Duration.ofHours(1),
          new Audience.AcceptingEncoding("e" + kind));
    }
    List<TcpFrame> next =
        IntStream.range(0, 32).mapToObj(i -> resting(Link.IPV4).fromClient()).toList();
    Random random = new Random(1);
    for (int burst = 0; burst < 200; burst++) {
      int[] asked = random.ints(next.size(), 0, kinds).toArray();
      for (int i = 0; i < asked.length; i++) {
        next.get(i).text(get("/v", "Accept-Encoding: e" + asked[i]));
        rig.queueFromClients(new UnsafeBuffer(next.get(i).bytes()));
      }
      rig.run();
      List<byte[]> answers = rig.toClients();
      for (int i = 0; i < asked.length; i++) {
        TcpFrame answer = TcpFrame.read(answers.get(i));
        assertThat(answer.text()).isEqualTo(hit("" + asked[i]));
        next.get(i).sequence(answer.ack()).ack(answer.end());
      }
    }
    assertThat(rig.count(EXPRESS_HITS)).isEqualTo(200 * 32);
  }
}
