/**
 * Values as users see them, and their encoding as cells. {@link io.qcc.store.value.Cells} converts
 * to and from what a page holds, and {@link io.qcc.store.value.Values} compares, prints and casts.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A <i>cell</i> is a value encoded in 64 bits. Cells of one type sort as their values do, so
 *       filters and zone maps need not decode them.
 *   <li>The least {@code long} stands for NULL, and is no value's cell.
 *   <li>Strings, numerics, UUIDs and bytes are held as immutable objects. Equal values of one type
 *       have equal cells or equal objects.
 *   <li>Only {@code Values.compare} orders objects, and a {@link io.qcc.store.value.Bytes} reaches
 *       a user only as a new array.
 * </ul>
 *
 * <p>For example, a decimal's cell is its digits without the point:
 *
 * <pre>{@code
 * long cell = Cells.toCell(Type.decimal(2), new BigDecimal("12.5")); // 1250
 * Object value = Cells.toValue(Type.decimal(2), cell); // 12.50
 * }</pre>
 *
 * <p>To add a type:
 *
 * <ol>
 *   <li>Add a constant to {@code Type.Kind}, and one to {@code Type}. Checkpoints store the kind's
 *       name, so that can never change.
 *   <li>Compile. The switches over the kind have no default, so the compiler flags them: here in
 *       {@code Cells} and {@code Values.cast}, and elsewhere in {@code Row}, {@code Typing}, {@code
 *       ColumnConverter} and {@code Notation}.
 *   <li>Give it its names in SQL in {@link io.qcc.store.value.TypeNames}, and check that {@code
 *       compare}, {@code key} and {@code text} in {@code Values} suit its Java class. The compiler
 *       flags none of these, nor any code that compares a type with one constant.
 *   <li>Prefer a cell. A type that is held as an object also needs a constant in {@link
 *       io.qcc.store.value.ObjectCodec}, and a hash in {@code RowKey} that is the same in every
 *       JVM.
 *   <li>Raise the format's version in {@code Header}, which must go on accepting the older one, or
 *       an older release would report the unknown kind as damage. Describe the encoding in {@code
 *       docs/format.md}.
 * </ol>
 */
@NullMarked
package io.qcc.store.value;

import org.jspecify.annotations.NullMarked;
