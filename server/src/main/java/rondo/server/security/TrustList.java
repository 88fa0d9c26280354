package rondo.server.security;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The client certificates that a data folder trusts or has rejected, as files under {@code pki}.
 */
public final class TrustList {
  private static final Logger LOG = LoggerFactory.getLogger(TrustList.class);
  private static final int MAX_REJECTED = 100;

  /** A folder of certificates. */
  public enum Shelf {
    /** Clients, and authorities whose clients are all trusted. */
    TRUSTED,
    /** Authorities that only complete a chain. */
    ISSUERS,
    REJECTED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** All that the check of a client needs, so that it touches no file. */
  public record Snapshot(
      List<X509Certificate> trusted, List<X509Certificate> issuers, List<X509CRL> revocations) {}

  private final Path root;
  private volatile Snapshot snapshot = new Snapshot(List.of(), List.of(), List.of());
  private List<String> stamps = List.of();

  public TrustList(Path dataFolder) {
    root = dataFolder.resolve("pki");
    refresh();
  }

  /** As of the last {@link #refresh}. */
  public Snapshot snapshot() {
    return snapshot;
  }

  public synchronized void refresh() {
    List<Path> files =
        Stream.of(Shelf.TRUSTED, Shelf.ISSUERS).flatMap(shelf -> files(shelf).stream()).toList();
    List<String> now = files.stream().map(PrivateFiles::stamp).toList();
    if (!now.equals(stamps)) {
      stamps = now;
      snapshot = new Snapshot(on(Shelf.TRUSTED), on(Shelf.ISSUERS), revocations(files));
    }
  }

  public List<X509Certificate> on(Shelf shelf) {
    return files(shelf).stream().flatMap(file -> certificates(file).stream()).toList();
  }

  public void trust(X509Certificate certificate) throws IOException {
    PrivateFiles.write(file(Shelf.TRUSTED, certificate), Certificates.pem(certificate));
    remove(Shelf.REJECTED, certificate);
  }

  /** Keeps a certificate for someone to look at. False if it was already there. */
  public boolean reject(X509Certificate certificate) throws IOException {
    Path file = file(Shelf.REJECTED, certificate);
    if (Files.exists(file)) {
      return false;
    }
    List<Path> oldestFirst = new ArrayList<>(files(Shelf.REJECTED));
    oldestFirst.sort(Comparator.comparingLong(one -> one.toFile().lastModified()));
    for (int i = 0; i <= oldestFirst.size() - MAX_REJECTED; i++) {
      Files.deleteIfExists(oldestFirst.get(i));
    }
    PrivateFiles.write(file, Certificates.pem(certificate));
    return true;
  }

  /** Takes a certificate off a shelf, and keeps any that shared its file. */
  public void remove(Shelf shelf, X509Certificate certificate) throws IOException {
    for (Path file : files(shelf)) {
      List<X509Certificate> held = new ArrayList<>(certificates(file));
      if (held.removeIf(certificate::equals)) {
        for (X509Certificate other : held) {
          PrivateFiles.write(file(shelf, other), Certificates.pem(other));
        }
        Files.delete(file);
      }
    }
  }

  private Path file(Shelf shelf, X509Certificate certificate) {
    return root.resolve(shelf.label()).resolve(Certificates.thumbprint(certificate) + ".pem");
  }

  private List<Path> files(Shelf shelf) {
    try (Stream<Path> all = Files.list(root.resolve(shelf.label()))) {
      return all.filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
          .sorted()
          .toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of(); // no folder, no trust
    }
  }

  private static boolean isRevocationList(Path file) {
    return file.toString().endsWith(".crl");
  }

  private static List<X509Certificate> certificates(Path file) {
    try {
      return isRevocationList(file) ? List.of() : Certificates.read(file);
    } catch (IOException | GeneralSecurityException e) {
      LOG.warn("{} is ignored: it is not a certificate that can be read", file);
      return List.of();
    }
  }

  private static List<X509CRL> revocations(List<Path> files) {
    var lists = new ArrayList<X509CRL>();
    for (Path file : files.stream().filter(TrustList::isRevocationList).toList()) {
      try (InputStream in = Files.newInputStream(file)) {
        lists.add((X509CRL) CertificateFactory.getInstance("X.509").generateCRL(in));
      } catch (IOException | GeneralSecurityException e) {
        LOG.error("{} is ignored: it is not a revocation list that can be read", file);
      }
    }
    return List.copyOf(lists);
  }
}
