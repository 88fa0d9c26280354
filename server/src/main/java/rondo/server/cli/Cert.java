package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import rondo.config.ConfigException;
import rondo.server.platform.pki.Certificates;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.pki.TrustList;
import rondo.server.platform.pki.TrustList.Shelf;
import rondo.server.platform.pki.Validation;
import rondo.server.platform.time.SystemClock;

/** The command {@code rondo cert}. */
@Command(
    name = "cert",
    header = "List and trust the certificates of OPC UA clients.",
    description = {
      "A client's first secure connection is refused, and its certificate kept as rejected. Compare the thumbprint with the one that the client shows, then trust it. A running server takes up a change at once.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo cert list --data config/rfr/data",
      "  ./rondo cert trust 3f9a01c2 --data config/rfr/data"
    })
final class Cert extends Subcommand {
  private static final int MIN_DIGITS = 8;

  @Command(name = "list", description = "List the server's own, trusted and rejected certificates.")
  void list(@Mixin DataOption data) throws IOException {
    Path own = ServerIdentity.certificateFile(data.existing());
    if (Files.exists(own)) {
      say("server", read(own));
    }
    var trust = new TrustList(TrustList.folderIn(data.existing()));
    for (Shelf shelf : Shelf.values()) {
      trust.on(shelf).forEach(certificate -> say(shelf.label(), certificate));
    }
  }

  @Command(name = "trust", description = "Trust a rejected certificate, or one in a file.")
  void trust(
      @Parameters(
              paramLabel = "WHICH",
              description = "A thumbprint, or its first 8 digits or more; or a PEM or DER file.")
          String which,
      @Mixin DataOption data)
      throws IOException {
    var trust = new TrustList(TrustList.folderIn(data.path()));
    X509Certificate certificate =
        Files.isRegularFile(Path.of(which)) ? read(Path.of(which)) : find(trust, which);
    trust.trust(certificate);
    data.audit(
        "cert trust", Certificates.thumbprint(certificate), "", Certificates.describe(certificate));
    say("trusted", certificate);
    trust.refresh();
    Instant now = Instant.ofEpochMilli(new SystemClock().epochMillis());
    new Validation(trust.snapshot(), List.of(), now)
        .warnings().stream()
            .filter(warning -> warning.contains(Certificates.thumbprint(certificate)))
            .forEach(warning -> err().println("warning: " + warning));
  }

  @Command(name = "remove", description = "Forget a certificate, which ends its client's sessions.")
  void remove(@Parameters(paramLabel = "THUMBPRINT") String thumbprint, @Mixin DataOption data)
      throws IOException {
    var trust = new TrustList(TrustList.folderIn(data.existing()));
    X509Certificate certificate = find(trust, thumbprint);
    for (Shelf shelf : Shelf.values()) {
      trust.remove(shelf, certificate);
    }
    String was = Certificates.describe(certificate);
    data.audit("cert remove", Certificates.thumbprint(certificate), was, "");
    say("removed", certificate);
  }

  private static X509Certificate find(TrustList trust, String thumbprint) {
    String digits = thumbprint.replaceAll("[: ]", "").toLowerCase(Locale.ROOT);
    List<X509Certificate> found =
        Stream.of(Shelf.values())
            .flatMap(shelf -> trust.on(shelf).stream())
            .filter(certificate -> Certificates.thumbprint(certificate).startsWith(digits))
            .distinct()
            .toList();
    if (digits.length() < MIN_DIGITS || found.size() != 1) {
      throw new ConfigException(
          thumbprint,
          found.isEmpty()
              ? "no such file or thumbprint; see " + Main.COMMAND + " cert list"
              : "give more digits of the thumbprint");
    }
    return found.get(0);
  }

  private static X509Certificate read(Path file) throws IOException {
    try {
      return Certificates.read(file).get(0);
    } catch (CertificateException e) {
      throw new ConfigException(file, "not a PEM or DER certificate");
    }
  }

  private void say(String state, X509Certificate certificate) {
    out()
        .printf(
            "%-8s  %s  %s%n",
            state, Certificates.thumbprint(certificate), Certificates.describe(certificate));
  }
}
