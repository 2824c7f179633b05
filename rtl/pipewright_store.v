// A memory with a write port and a registered read port. A word read on the clock that writes it is undefined.
module pipewright_store #(
    parameter WIDTH  = 1,
    parameter DEPTH  = 2,
    parameter MEMORY = 1   // 0: flip-flops, 1: LUT RAM, 2: block RAM
) (
    input  wire                     clk,
    input  wire                     write,
    input  wire [$clog2(DEPTH)-1:0] write_address,
    input  wire [        WIDTH-1:0] write_word,
    input  wire [$clog2(DEPTH)-1:0] read_address,
    output reg  [        WIDTH-1:0] read_word
);
  generate
    if (MEMORY == 0) begin : flip_flops
      (* ram_style = "registers" *) reg [WIDTH-1:0] words[0:DEPTH-1];

      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        read_word <= words[read_address];
      end
    end else if (MEMORY == 1) begin : luts
      (* ram_style = "distributed", no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];

      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        read_word <= words[read_address];
      end
    end else begin : blocks
      (* ram_style = "block", no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];

      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        read_word <= words[read_address];
      end
    end
  endgenerate
endmodule
