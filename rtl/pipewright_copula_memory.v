// A store of any depth, addressed by plain counts. Past its end it reads nothing of use.
module pipewright_copula_memory #(
    parameter WIDTH  = 1,
    parameter DEPTH  = 1,
    parameter MEMORY = 1
) (
    input  wire             clk,
    input  wire             write,
    input  wire [     31:0] write_address,
    input  wire [WIDTH-1:0] write_word,
    input  wire [     31:0] read_address,
    output wire [WIDTH-1:0] read_word
);
  localparam WORDS = DEPTH > 1 ? DEPTH : 2, BITS = $clog2(WORDS);

  wire unused = &{1'b0, write_address[31:BITS], read_address[31:BITS]};
  pipewright_store #(.WIDTH(WIDTH), .DEPTH(WORDS), .MEMORY(MEMORY)) store (
      .clk(clk), .write(write), .write_address(write_address[BITS-1:0]), .write_word(write_word),
      .read_address(read_address[BITS-1:0]), .read_word(read_word)
  );
endmodule
