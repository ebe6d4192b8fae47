package io.qcc.store.page;

import java.io.IOException;
import java.io.UncheckedIOException;

/** A page could not be read. Unlike what a body throws, that says nothing of the transaction. */
@SuppressWarnings("serial")
public final class PageFault extends UncheckedIOException {
  PageFault(IOException cause) {
    super(cause.getMessage(), cause);
  }
}
