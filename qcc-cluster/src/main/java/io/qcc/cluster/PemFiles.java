package io.qcc.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads certificates and keys, or throws an IllegalArgumentException that says what is wrong. */
final class PemFiles {
  private static final int MAX_BYTES = 1 << 20;

  /** A way to sign with each kind of key. */
  private static final Map<String, String> SIGNATURES =
      Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

  private PemFiles() {}

  /** Returns one or more certificates. Whatever else the file holds is skipped. */
  static List<X509Certificate> certificates(Path file) {
    List<X509Certificate> all = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(read(file), "CERTIFICATE", file)) {
        all.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException e) {
      throw new IllegalArgumentException(file + " holds a damaged certificate", e);
    }
    if (all.isEmpty()) {
      throw new IllegalArgumentException(file + " holds no certificate in PEM");
    }
    return List.copyOf(all);
  }

  /** Returns the private half of the key that is in the first certificate of another file. */
  static PrivateKey privateKey(Path file, PublicKey certified, Path certificate) {
    String algorithm = SIGNATURES.get(certified.getAlgorithm());
    if (algorithm == null) {
      throw new IllegalArgumentException(
          "The key of %s is %s, and must be RSA, EC or EdDSA"
              .formatted(certificate, certified.getAlgorithm()));
    }
    PKCS8EncodedKeySpec encoded = new PKCS8EncodedKeySpec(pkcs8(file));
    String mismatch = file + " is not the key of the first certificate in " + certificate;
    try {
      PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(encoded);
      if (!arePair(key, certified, Signature.getInstance(algorithm))) {
        throw new IllegalArgumentException(mismatch);
      }
      return key;
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(mismatch, e);
    }
  }

  private static boolean arePair(PrivateKey key, PublicKey certified, Signature signature)
      throws GeneralSecurityException {
    signature.initSign(key);
    signature.update(certified.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    signature.update(certified.getEncoded());
    return signature.verify(signed);
  }

  private static byte[] pkcs8(Path file) {
    String text = read(file);
    List<byte[]> keys = blocks(text, "PRIVATE KEY", file);
    if (!keys.isEmpty()) {
      return keys.get(0);
    }
    throw new IllegalArgumentException(
        text.contains(" PRIVATE KEY-----")
            ? "The key in "
                + file
                + " must be PKCS #8 with no password. Convert it with"
                + " 'openssl pkcs8 -topk8 -nocrypt -in OLD -out NEW'"
            : file + " holds no private key in PEM");
  }

  private static List<byte[]> blocks(String text, String label, Path file) {
    Matcher block = Pattern.compile("-----BEGIN " + label + "-----([^-]*+)").matcher(text);
    try {
      return block.results().map(each -> Base64.getMimeDecoder().decode(each.group(1))).toList();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("The PEM file " + file + " is damaged", e);
    }
  }

  private static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException("The PEM file " + file + " is longer than 1 MiB");
      }
      return new String(bytes, ISO_8859_1);
    } catch (IOException e) {
      throw new IllegalArgumentException("Cannot read the PEM file " + file, e);
    }
  }
}
