package io.qcc.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The finished qcc.jar credits every library that it bundles, and no other. */
class NoticesIT {
  private static final String LIST = "META-INF/THIRD-PARTY.txt";
  private static final String TEXTS = "META-INF/third-party/";
  private static final String CLASS = "(?!.*module-info).*\\.class";
  private static final String NOTICE = "(?i)(.*/)?(licen[cs]e|notice|copying)[^/]*(?<!\\.class)";
  private static final Pattern ENTRY =
      Pattern.compile(
          "Library: +.+\\RArtifact: +(.+):(.+):(.+)\\RLicence: +.+\\RCopyright: +.+\\RTexts: +(.+)");

  @AutoClose private final ZipFile bundle = new ZipFile("target/qcc.jar");

  NoticesIT() throws IOException {}

  @Test
  void everyClassIsOursOrFromAListedLibrary() throws IOException {
    Set<String> unlisted = names(bundle, CLASS);
    unlisted.removeIf(name -> name.startsWith("io/qcc/"));
    for (Library library : libraries()) {
      try (ZipFile jar = library.open()) {
        assertThat(unlisted.removeAll(names(jar, CLASS))).as("%s is bundled", library).isTrue();
      }
    }
    assertThat(unlisted).as("classes of libraries that %s lacks", LIST).isEmpty();
  }

  @Test
  void everyTextIsThereWithItsBlanksFilled() throws IOException {
    for (Library library : libraries()) {
      for (String text : library.texts) {
        assertThat(read(bundle, TEXTS + text)).as(text).isNotBlank().doesNotContain("${");
      }
    }
  }

  @Test
  void whatALibraryShipsIsKeptWholeUnderItsOwnName() throws IOException {
    for (Library library : libraries()) {
      try (ZipFile jar = library.open()) {
        for (String name : names(jar, NOTICE)) {
          String kept = library.artifact + "/" + Path.of(name).getFileName();
          assertThat(library.texts).contains(kept);
          assertThat(read(bundle, TEXTS + kept)).isEqualTo(read(jar, name));
        }
      }
    }
    assertThat(names(bundle, NOTICE)).isNotEmpty().allMatch(name -> name.startsWith(TEXTS));
  }

  private List<Library> libraries() throws IOException {
    return Arrays.stream(read(bundle, LIST).strip().split("\\r?\\n\\r?\\n"))
        .skip(1)
        .map(Library::parse)
        .toList();
  }

  private static Set<String> names(ZipFile jar, String pattern) {
    return new TreeSet<>(
        jar.stream().map(ZipEntry::getName).filter(name -> name.matches(pattern)).toList());
  }

  private static String read(ZipFile jar, String name) throws IOException {
    assertThat(jar.getEntry(name)).as(name).isNotNull();
    return new String(jar.getInputStream(jar.getEntry(name)).readAllBytes(), UTF_8);
  }

  private record Library(String group, String artifact, String version, List<String> texts) {
    static Library parse(String entry) {
      Matcher parts = ENTRY.matcher(entry);
      assertThat(parts.matches()).as("this entry has every field:%n%s", entry).isTrue();
      return new Library(
          parts.group(1), parts.group(2), parts.group(3), List.of(parts.group(4).split(" ")));
    }

    /** Finds the library's own jar on the class path, by Maven's layout of folders. */
    ZipFile open() throws IOException {
      Path end =
          Path.of(group.replace('.', '/'), artifact, version, artifact + "-" + version + ".jar");
      List<String> jars =
          Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
              .filter(entry -> Path.of(entry).endsWith(end))
              .toList();
      assertThat(jars).as("%s is a dependency, in the version that is listed", this).hasSize(1);
      return new ZipFile(jars.get(0));
    }
  }
}
