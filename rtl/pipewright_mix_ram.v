// A memory that starts as WORDS, the first word lowest. A word read on the clock that writes it is undefined.
module pipewright_mix_ram #(
    parameter WIDTH = 1,
    parameter DEPTH = 2,
    parameter ADDRESS_BITS = 1,
    parameter MEMORY = 1,  // 0: flip-flops, 1: LUT RAM, 2: block RAM
    parameter [DEPTH*WIDTH-1:0] WORDS = 0
) (
    input  wire                    clk,
    input  wire                    write,
    input  wire [ADDRESS_BITS-1:0] write_address,
    input  wire [       WIDTH-1:0] write_word,
    input  wire                    enable,
    input  wire [ADDRESS_BITS-1:0] read_address,
    output reg  [       WIDTH-1:0] read_word
);
  // A simulator may build a constant anew at each use, so WORDS is read in parts.
  localparam PART = 32;

  genvar from;
  generate
    if (DEPTH == 1) begin : single
      wire unused = &{1'b0, write_address, enable, read_address};

      initial read_word = WORDS;
      always @(posedge clk) if (write) read_word <= write_word;
    end else if (MEMORY == 0) begin : flip_flops
      (* ram_style = "registers" *) reg [WIDTH-1:0] words[0:DEPTH-1];

      for (from = 0; from < DEPTH; from = from + PART) begin : parts
        localparam COUNT = DEPTH - from < PART ? DEPTH - from : PART;
        localparam [COUNT*WIDTH-1:0] BITS = WORDS[from*WIDTH+:COUNT*WIDTH];
        integer at;
        initial for (at = 0; at < COUNT; at = at + 1) words[from+at] = BITS[at*WIDTH+:WIDTH];
      end
      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        if (enable) read_word <= words[read_address];
      end
    end else if (MEMORY == 1) begin : luts
      (* ram_style = "distributed", no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];

      for (from = 0; from < DEPTH; from = from + PART) begin : parts
        localparam COUNT = DEPTH - from < PART ? DEPTH - from : PART;
        localparam [COUNT*WIDTH-1:0] BITS = WORDS[from*WIDTH+:COUNT*WIDTH];
        integer at;
        initial for (at = 0; at < COUNT; at = at + 1) words[from+at] = BITS[at*WIDTH+:WIDTH];
      end
      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        if (enable) read_word <= words[read_address];
      end
    end else begin : blocks
      (* ram_style = "block", no_rw_check *) reg [WIDTH-1:0] words[0:DEPTH-1];

      for (from = 0; from < DEPTH; from = from + PART) begin : parts
        localparam COUNT = DEPTH - from < PART ? DEPTH - from : PART;
        localparam [COUNT*WIDTH-1:0] BITS = WORDS[from*WIDTH+:COUNT*WIDTH];
        integer at;
        initial for (at = 0; at < COUNT; at = at + 1) words[from+at] = BITS[at*WIDTH+:WIDTH];
      end
      always @(posedge clk) begin
        if (write) words[write_address] <= write_word;
        if (enable) read_word <= words[read_address];
      end
    end
  endgenerate
endmodule
