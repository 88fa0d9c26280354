package rondo.server.platform.pki;

import java.security.GeneralSecurityException;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.pki.Distrust.Step;
import rondo.wire.Flaw;

/**
 * Decides whether another application's certificate is trusted, by Part 4, 6.1.3. It reads no file.
 */
public final class Validation {
  private static final String CLIENT = "1.3.6.1.5.5.7.3.2";
  private static final String SERVER = "1.3.6.1.5.5.7.3.1";
  private static final String DELTA_LIST = "2.5.29.27";
  private static final int MAX_CHAIN = 10;
  private static final Duration NOTICE = Duration.ofDays(14);

  private final TrustList.Snapshot store;
  private final Collection<Flaw> tolerated;
  private final Instant now;

  public Validation(TrustList.Snapshot store, Collection<Flaw> tolerated, Instant now) {
    this.store = store;
    this.tolerated = tolerated;
    this.now = now;
  }

  /** {@code shown} is what the client sent: its own certificate, and perhaps its authorities'. */
  public void ofClient(List<X509Certificate> shown) throws Distrust {
    validate(shown, CLIENT);
  }

  public void ofServer(List<X509Certificate> shown) throws Distrust {
    validate(shown, SERVER);
  }

  private void validate(List<X509Certificate> shown, String purpose) throws Distrust {
    List<X509Certificate> chain = chain(shown);
    if (chain.stream().noneMatch(store.trusted()::contains)) {
      throw new Distrust(Step.TRUST, "it is not trusted");
    }
    checkApplication(chain.get(0), purpose);
    for (int i = 1; i < chain.size(); i++) {
      checkAuthority(chain.get(i), i - 1);
    }
    for (int i = 1; i < chain.size(); i++) {
      X509Certificate issued = chain.get(i - 1);
      if (lists(chain.get(i)).anyMatch(list -> list.isRevoked(issued))) {
        throw new Distrust(Step.REVOCATION, (i == 1 ? "it" : named(issued)) + " is revoked");
      }
    }
    for (X509Certificate authority : chain.subList(1, chain.size())) {
      checkList(authority);
    }
    checkPath(chain);
  }

  /**
   * From the application to a root. Of several issuers that fit, ours and a valid one come first.
   */
  private List<X509Certificate> chain(List<X509Certificate> shown) throws Distrust {
    var known = new ArrayList<>(certificates().toList());
    known.addAll(shown.subList(1, Math.min(shown.size(), MAX_CHAIN)));
    known.sort(Comparator.comparing(one -> Fitness.untimeliness(one, now).isPresent()));
    var chain = new ArrayList<>(shown.subList(0, 1));
    for (X509Certificate last = chain.get(0); !Fitness.isIssuedBy(last, last); chain.add(last)) {
      X509Certificate issued = last;
      last =
          known.stream()
              .filter(one -> !chain.contains(one) && Fitness.isIssuedBy(issued, one))
              .findFirst()
              .filter(one -> chain.size() < MAX_CHAIN)
              .orElseThrow(
                  () ->
                      new Distrust(
                          Step.TRUST,
                          "it is not trusted: the folder issuers lacks the certificate of "
                              + Certificates.oneLine(issued.getIssuerX500Principal().getName())));
    }
    return chain;
  }

  private void checkApplication(X509Certificate own, String purpose) throws Distrust {
    refuse(Step.POLICY, "it", Fitness.weakness(own, false), Flaw.WEAK_CERTIFICATE);
    refuse(Step.VALIDITY, "it", Fitness.untimeliness(own, now), null);
    refuse(Step.USAGE, "it", Fitness.misuse(own, purpose, true), null);
    refuse(Step.USAGE, "it", Fitness.misuse(own, purpose, false), Flaw.WRONG_USAGE);
  }

  private void checkAuthority(X509Certificate authority, int authoritiesBelow) throws Distrust {
    String who = named(authority);
    if (!Fitness.isAuthority(authority) || authority.getBasicConstraints() < authoritiesBelow) {
      throw new Distrust(Step.ISSUER_USAGE, who + " may not issue such certificates");
    }
    refuse(Step.POLICY, who, Fitness.weakness(authority, true), Flaw.WEAK_CERTIFICATE);
    refuse(Step.ISSUER_VALIDITY, who, Fitness.untimeliness(authority, now), null);
  }

  /** A list that is damaged or forged may stand in the place of one that revoked somebody. */
  private void checkList(X509Certificate authority) throws Distrust {
    String who = named(authority);
    List<X509CRL> whole = wholeLists(authority);
    if (whole.stream().anyMatch(list -> isCurrent(list, now))) {
      return;
    }
    if (!whole.isEmpty()) {
      Optional<String> fault = Optional.of("has a revocation list that is out of date");
      refuse(Step.REVOCATION_LIST, who, fault, Flaw.EXPIRED_REVOCATION_LIST);
    } else if (!doubtfulLists().isEmpty()) {
      throw new Distrust(
          Step.REVOCATION_LIST, who + " has no revocation list, and " + doubtfulLists().get(0));
    } else {
      refuse(
          Step.REVOCATION_LIST,
          who,
          Optional.of("has no revocation list"),
          Flaw.NO_REVOCATION_LIST);
    }
  }

  private List<String> doubtfulLists() {
    Stream<String> unsigned =
        store.revocations().stream()
            .filter(
                list -> certificates().noneMatch(one -> names(list, one) && isSignedBy(list, one)))
            .map(list -> Certificates.oneLine(list.getIssuerX500Principal().getName()))
            .map("no known authority signed the revocation list that bears the name %s"::formatted);
    return Stream.concat(
            store.damaged().stream().map(file -> file + " cannot be read as a revocation list"),
            unsigned)
        .toList();
  }

  private Stream<X509Certificate> certificates() {
    return Stream.concat(store.trusted().stream(), store.issuers().stream());
  }

  /** The JDK checks the rest of RFC 5280, such as name constraints and critical extensions. */
  @SuppressWarnings("JavaUtilDate") // it takes nothing else
  private void checkPath(List<X509Certificate> chain) throws Distrust {
    int root = chain.size() - 1;
    try {
      var parameters = new PKIXParameters(Set.of(new TrustAnchor(chain.get(root), null)));
      parameters.setRevocationEnabled(false); // it might go to the network
      parameters.setDate(Date.from(now));
      CertPathValidator.getInstance("PKIX")
          .validate(
              CertificateFactory.getInstance("X.509").generateCertPath(chain.subList(0, root)),
              parameters);
    } catch (GeneralSecurityException e) {
      throw new Distrust(
          Step.POLICY,
          "its chain is not valid: " + Certificates.oneLine(String.valueOf(e.getMessage())));
    }
  }

  /** The lists that this authority really signed. */
  private Stream<X509CRL> lists(X509Certificate authority) {
    return store.revocations().stream()
        .filter(list -> names(list, authority) && isSignedBy(list, authority));
  }

  private List<X509CRL> wholeLists(X509Certificate authority) {
    return lists(authority).filter(list -> list.getExtensionValue(DELTA_LIST) == null).toList();
  }

  private static boolean names(X509CRL list, X509Certificate authority) {
    return list.getIssuerX500Principal().equals(authority.getSubjectX500Principal());
  }

  private static boolean isSignedBy(X509CRL list, X509Certificate authority) {
    try {
      list.verify(authority.getPublicKey());
      return Fitness.allows(authority, Fitness.CRL_SIGN);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  /** One from the future is newer than any, and the authority's clock may only be ahead. */
  private static boolean isCurrent(X509CRL list, Instant time) {
    return list.getNextUpdate() == null || !time.isAfter(list.getNextUpdate().toInstant());
  }

  private void refuse(Step step, String who, Optional<String> fault, @Nullable Flaw flaw)
      throws Distrust {
    if (fault.isPresent() && (flaw == null || !tolerated.contains(flaw))) {
      throw new Distrust(step, who + " " + fault.get() + (flaw == null ? "" : mend(flaw)));
    }
  }

  private static String mend(Flaw flaw) {
    return "; mend that, or add %s to opcua.tolerate"
        .formatted(flaw.name().toLowerCase(Locale.ROOT).replace('_', '-'));
  }

  private static String named(X509Certificate authority) {
    return "the authority " + Certificates.oneLine(authority.getSubjectX500Principal().getName());
  }

  /** What in the store keeps clients out, or soon will. */
  public List<String> warnings() {
    var warnings = new LinkedHashSet<>(doubtfulLists());
    for (X509Certificate one : certificates().toList()) {
      boolean authority = Fitness.isAuthority(one);
      try {
        if (authority) {
          checkAuthority(one, 0);
          checkList(one);
          notice(one).ifPresent(warnings::add);
        } else if (store.trusted().contains(one)) {
          checkApplication(one, CLIENT);
        } else {
          checkAuthority(one, 0);
        }
      } catch (Distrust e) {
        warnings.add(
            (authority || !store.trusted().contains(one)
                    ? "OPC UA refuses the clients of certificate %s (%s): %s"
                    : "OPC UA refuses the trusted certificate %s (%s): %s")
                .formatted(
                    Certificates.thumbprint(one), Certificates.describe(one), e.getMessage()));
      }
    }
    return List.copyOf(warnings);
  }

  private Optional<String> notice(X509Certificate authority) {
    List<X509CRL> whole = wholeLists(authority);
    if (tolerated.contains(Flaw.EXPIRED_REVOCATION_LIST)
        || whole.stream().anyMatch(list -> isCurrent(list, now.plus(NOTICE)))) {
      return Optional.empty();
    }
    return whole.stream()
        .map(list -> list.getNextUpdate().toInstant())
        .max(Comparator.naturalOrder())
        .map(
            end ->
                "OPC UA will refuse the clients of %s from %s, unless it has a newer revocation list by then"
                    .formatted(named(authority), end));
  }
}
