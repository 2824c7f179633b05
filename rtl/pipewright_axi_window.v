// Programmed I/O: gathers written words into a beat, and deals a beat out as words, the lowest first.
module pipewright_axi_window #(
    parameter IN_WORDS  = 1,
    parameter OUT_WORDS = 1
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    write,
    input  wire                    may_write,
    input  wire [            31:0] written_word,
    output reg  [ 32*IN_WORDS-1:0] in_beat,
    output reg                     full,
    input  wire                    taken,
    input  wire                    read,
    input  wire                    may_read,
    output wire [            31:0] read_word,
    input  wire [32*OUT_WORDS-1:0] out_beat,
    output wire                    emptied,       // the beat's last word is being read
    output reg                     misused        // a word came without room, or was read before it was there
);
  localparam IN_BITS = IN_WORDS > 1 ? $clog2(IN_WORDS) : 1, OUT_BITS = OUT_WORDS > 1 ? $clog2(OUT_WORDS) : 1;
  localparam LAST_IN = IN_WORDS - 1, LAST_OUT = OUT_WORDS - 1;

  reg [IN_BITS-1:0] in_at;
  reg [OUT_BITS-1:0] out_at;
  wire [32*IN_WORDS+31:0] chain = {written_word, in_beat};
  wire filled = write && may_write && in_at == LAST_IN[IN_BITS-1:0];

  assign emptied   = read && may_read && out_at == LAST_OUT[OUT_BITS-1:0];
  assign read_word = out_beat[32*out_at+:32];

  always @(posedge clk) begin
    if (write && may_write) in_beat <= chain[32+:32*IN_WORDS];
    if (rst || filled) in_at <= 0;
    else if (write && may_write) in_at <= in_at + 1'b1;
    if (rst || emptied) out_at <= 0;
    else if (read && may_read) out_at <= out_at + 1'b1;
    full <= !rst && (filled || (full && !taken));
    misused <= !rst && (misused || (write && !may_write) || (read && !may_read));
  end

  wire unused = &{1'b0, chain[31:0]};
endmodule
