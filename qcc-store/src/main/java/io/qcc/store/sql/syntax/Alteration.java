package io.qcc.store.sql.syntax;

import io.qcc.store.schema.Type;
import org.jspecify.annotations.Nullable;

/** One action of an ALTER TABLE, as it was written. */
public sealed interface Alteration {
  void accept(Visitor visitor);

  /** Has a method for each kind of node, so that none can be forgotten. */
  interface Visitor {
    void visit(RenameTable node);

    void visit(RenameColumn node);

    void visit(RenameConstraint node);

    void visit(AddColumn node);

    void visit(DropColumn node);

    void visit(SetType node);

    void visit(SetDefault node);

    void visit(DropNotNull node);

    void visit(AddConstraint node);

    void visit(DropConstraint node);
  }

  record RenameTable(String to) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record RenameColumn(String column, String to) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record RenameConstraint(String constraint, String to) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record AddColumn(ColumnDefinition column, boolean ifNotExists) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record DropColumn(String column, boolean ifExists, boolean cascade) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record SetType(String column, Type type) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  /** The SQL is the text after DEFAULT, or null for DROP DEFAULT. */
  record SetDefault(String column, @Nullable String sql) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record DropNotNull(String column) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  /** SET NOT NULL is one of these too. */
  record AddConstraint(ConstraintDefinition constraint) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }

  record DropConstraint(String constraint, boolean ifExists) implements Alteration {
    @Override
    public void accept(Visitor visitor) {
      visitor.visit(this);
    }
  }
}
