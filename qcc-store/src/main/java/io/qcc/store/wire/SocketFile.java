package io.qcc.store.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketOption;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import jdk.net.UnixDomainPrincipal;

/**
 * The socket in a store's folder.
 *
 * <p>Binding gives a socket whatever permissions the umask allows. So it is bound inside a new
 * folder that only its owner can enter, is restricted there, and only then is renamed into place.
 * At no moment can another user reach it. The renaming also replaces the socket of a process that
 * was killed. That cannot be a live one, since the caller holds the store's lock.
 */
public final class SocketFile {
  private static final String NAME = "qcc.sock";

  /** An address holds 104 bytes on macOS and 108 on Linux, of which the JDK keeps two back. */
  private static final int MAX_ADDRESS_BYTES = 100;

  private static final Set<PosixFilePermission> PRIVATE_FOLDER =
      PosixFilePermissions.fromString("rwx------");

  private final Path path;

  private interface AddressUse {
    void accept(UnixDomainSocketAddress address) throws IOException;
  }

  public SocketFile(Path folder) {
    this.path = folder.toAbsolutePath().resolve(NAME);
  }

  /** Binds a channel to this socket. The caller must hold the store's lock for writing. */
  public void bind(ServerSocketChannel channel) throws IOException {
    if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      throw new IOException("A socket cannot be kept to its owner without POSIX permissions");
    } else if (Files.exists(path, NOFOLLOW_LINKS) && !exists()) {
      throw new IOException(path + " is in the way, and is no socket: move it");
    }
    Path staging = path.resolveSibling(NAME + ".partial");
    Path staged = staging.resolve(NAME);
    deleteStaging(staging);
    Files.createDirectory(staging, PosixFilePermissions.asFileAttribute(PRIVATE_FOLDER));
    try {
      Files.setPosixFilePermissions(staging, PRIVATE_FOLDER); // A umask may take the owner's too.
      withAddress(staged, channel::bind);
      Files.setPosixFilePermissions(staged, PosixFilePermissions.fromString("rw-------"));
      Files.move(staged, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      deleteStaging(staging);
    }
  }

  /** Returns a channel that does not block, or nothing if no process listens. */
  public Optional<SocketChannel> connect() throws IOException {
    if (!exists()) {
      return Optional.empty();
    }
    SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
    boolean connected = false;
    try {
      // A connection that blocked would wait for ever for a stopped service whose backlog is full.
      channel.configureBlocking(false);
      withAddress(path, channel::connect);
      connected = channel.finishConnect();
      if (!connected) {
        throw new IOException("the service does not accept it");
      }
      return Optional.of(channel);
    } catch (ConnectException stale) {
      return Optional.empty();
    } catch (IOException e) {
      if (!exists() || isForbidden()) {
        return Optional.empty();
      }
      throw new IOException("Cannot connect to " + path + ": " + e.getMessage(), e);
    } finally {
      if (!connected) {
        channel.close();
      }
    }
  }

  /** Whether there is a socket that this process's user may not connect to. */
  public boolean isForbidden() {
    return exists() && !Files.isWritable(path);
  }

  /** Returns the refusal of any user but the owner. */
  public static String onlyFor(UserPrincipal owner) {
    return "Its socket is only for the user that it runs as: run the command as " + owner.getName();
  }

  public UserPrincipal owner() throws IOException {
    return Files.getOwner(path, NOFOLLOW_LINKS);
  }

  public void delete() throws IOException {
    Files.deleteIfExists(path);
  }

  /**
   * Returns the user at the other end of a channel, where the system tells. The option is found by
   * its name, so that a runtime without the module {@code jdk.net} loads none of its classes.
   */
  public static Optional<UserPrincipal> peerOf(SocketChannel channel) throws IOException {
    for (SocketOption<?> option : channel.supportedOptions()) {
      if (option.name().equals("SO_PEERCRED")) {
        return Optional.of(((UnixDomainPrincipal) channel.getOption(option)).user());
      }
    }
    return Optional.empty();
  }

  private boolean exists() {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS).isOther();
    } catch (IOException missing) {
      return false;
    }
  }

  private static void deleteStaging(Path staging) throws IOException {
    if (Files.isDirectory(staging, NOFOLLOW_LINKS)) {
      Files.deleteIfExists(staging.resolve(NAME));
      Files.delete(staging);
    }
  }

  /** A path that is too long for an address is reached through a short link to its folder. */
  private static void withAddress(Path socket, AddressUse use) throws IOException {
    if (fits(socket)) {
      use.accept(UnixDomainSocketAddress.of(socket));
      return;
    }
    Path shortcuts = temporaryFolderFor(socket);
    Path link = shortcuts.resolve("l");
    try {
      Files.setPosixFilePermissions(shortcuts, PRIVATE_FOLDER);
      Files.createSymbolicLink(link, Objects.requireNonNull(socket.getParent()));
      use.accept(UnixDomainSocketAddress.of(link.resolve(NAME)));
    } finally {
      Files.deleteIfExists(link);
      Files.delete(shortcuts);
    }
  }

  private static Path temporaryFolderFor(Path socket) throws IOException {
    String refusal =
        "The path is too long for the address of a socket, and no link to it can be made in the"
            + " temporary folder: set java.io.tmpdir to a short path that can be written";
    Path folder;
    try {
      folder = Files.createTempDirectory("qcc");
    } catch (IOException e) {
      throw new IOException(socket + ": " + refusal, e);
    }
    if (!fits(folder.resolve("l").resolve(NAME))) {
      Files.delete(folder);
      throw new IOException(socket + ": " + refusal);
    }
    return folder;
  }

  private static boolean fits(Path socket) {
    return socket.toString().getBytes(UTF_8).length <= MAX_ADDRESS_BYTES;
  }
}
