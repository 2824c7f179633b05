// Simulation only. A table of words from a hexadecimal file: one row an item, then the sum of all words.
module pipewright_vectors #(
    parameter FILE = "",
    parameter WIDTH = 4,
    parameter COLUMNS = 1,
    parameter ROWS = 1
);
  reg [WIDTH-1:0] words[0:ROWS*COLUMNS];

  initial $readmemh(FILE, words);

  function [WIDTH-1:0] at(input integer row, input integer column);
    at = words[row*COLUMNS+column];
  endfunction

  task compare(input [8*200-1:0] port, input integer row, input integer column, input [WIDTH-1:0] got);
    if (got !== at(row, column) || ^got === 1'bx) begin
      $display("FAIL: %0s is 'h%0h, but the model gives 'h%0h (%0s, item %0d)", port, got, at(row, column), FILE, row);
      $finish;
    end
  endtask

  // A damaged input word can give the right result and yet no longer test what it was chosen for.
  task check_sum;
    integer index;
    reg [WIDTH-1:0] sum;
    begin
      sum = 0;
      for (index = 0; index < ROWS * COLUMNS; index = index + 1) sum = sum + words[index];
      if (sum !== words[ROWS*COLUMNS] || ^sum === 1'bx) begin
        $display("FAIL: %0s is damaged: its words do not add up to its last line", FILE);
        $finish;
      end
    end
  endtask
endmodule
