package rondo.server.platform.pki;

import java.io.IOException;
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

/** The certificates of others that are trusted or were rejected, as files in a folder. */
public final class TrustList {
  private static final Logger LOG = LoggerFactory.getLogger(TrustList.class);
  private static final int MAX_REJECTED = 100;

  /** A folder of certificates. */
  public enum Shelf {
    /** Applications, and authorities whose applications are all trusted. */
    TRUSTED,
    /** Authorities that only complete a chain. */
    ISSUERS,
    REJECTED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * All that a {@link Validation} needs.
   *
   * @param damaged the files that should hold revocation lists, and cannot be read
   */
  public record Snapshot(
      List<X509Certificate> trusted,
      List<X509Certificate> issuers,
      List<X509CRL> revocations,
      List<Path> damaged) {}

  private final Path root;
  private volatile Snapshot snapshot = new Snapshot(List.of(), List.of(), List.of(), List.of());
  private List<String> stamps = List.of();

  public TrustList(Path folder) {
    root = folder;
    refresh();
  }

  /** Where a data folder keeps the server's certificate and those of its clients. */
  public static Path folderIn(Path dataFolder) {
    return dataFolder.resolve("pki");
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
      var lists = new ArrayList<X509CRL>();
      var damaged = new ArrayList<Path>();
      for (Path file : files) {
        if (!lists.addAll(revocations(file)) && isNamedAsList(file)) {
          damaged.add(file);
        }
      }
      snapshot = new Snapshot(on(Shelf.TRUSTED), on(Shelf.ISSUERS), lists, damaged);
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
    PrivateFiles.createFolder(folder(Shelf.TRUSTED)); // for whoever moves it there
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

  public Path folder(Shelf shelf) {
    return root.resolve(shelf.label());
  }

  public Path file(Shelf shelf, X509Certificate certificate) {
    return folder(shelf).resolve(Certificates.thumbprint(certificate) + ".pem");
  }

  private List<Path> files(Shelf shelf) {
    try (Stream<Path> all = Files.list(folder(shelf))) {
      return all.filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
          .sorted()
          .toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of(); // no folder, no trust
    }
  }

  private static boolean isNamedAsList(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).matches(".*\\.crl(\\.pem|\\.der)?");
  }

  private static List<X509Certificate> certificates(Path file) {
    try {
      return isNamedAsList(file) ? List.of() : Certificates.read(file);
    } catch (IOException | GeneralSecurityException e) {
      if (revocations(file).isEmpty()) {
        LOG.warn("{} is ignored: it is not a certificate that can be read", file);
      }
      return List.of();
    }
  }

  /** Empty unless the whole file can be read as lists. */
  private static List<X509CRL> revocations(Path file) {
    try {
      return CertificateFactory.getInstance("X.509").generateCRLs(Certificates.open(file)).stream()
          .map(X509CRL.class::cast)
          .toList();
    } catch (IOException | GeneralSecurityException e) {
      return List.of();
    }
  }
}
