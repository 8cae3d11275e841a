"""Our own workbook, the exports, and the tables that one page lends to another."""
